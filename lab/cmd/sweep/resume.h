/* Taking up a saved sweep. Each option that comes with --resume is applied, agrees with the file,
 * or is refused. */
#ifndef LAB_CMD_SWEEP_RESUME_H
#define LAB_CMD_SWEEP_RESUME_H

#include "common/cli.h"
#include "lab/cmd/sweep/servers.h"
#include "lab/result/result.h"

/* These exit with a message if they fail. `asked` is the plan that the options alone would give. */

struct result resume_load(const char *path);

void resume_match_servers(const char *path, const struct result *saved, const struct servers *asked,
                          const struct cli *cli);
void resume_match_cells(const char *path, const struct result *saved, const struct result *asked);
void resume_apply_settings(const char *path, struct result *saved, const struct result *asked,
                           const struct cli *cli);

#endif
