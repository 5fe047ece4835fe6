/* Which cells a sweep gets: those that its lists ask for, or else a choice that suits its servers.
 */
#ifndef LAB_CMD_SWEEP_CELLS_H
#define LAB_CMD_SWEEP_CELLS_H

#include "lab/cmd/sweep/grid.h"

/* `may_add_shares` is false for the plan of a release that had none. Exits with a message if the
 * lists do not suit the servers. */
void sweep_add_cells(struct result *plan, struct grid *grid, bool may_add_shares);

#endif
