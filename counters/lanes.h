/* Recent lock events, drawn into one character a column. The events of a busy thread are far too
 * many to send or to show.
 *
 *   H  mostly holding      !  waiting, and it asked for a drop      .  released
 *   W  mostly waiting      h  mostly released, but held briefly     space: not recorded
 */
#ifndef COUNTERS_LANES_H
#define COUNTERS_LANES_H

#include "common/json.h"
#include "counters/track.h"

#define MAX_LANES 32
#define MAX_LANE_COLUMNS 1000

/* The last `window` nanoseconds of the first MAX_LANES tracks, as
 * {"lanes": [{"name", "role", "states"}]}. */
json_t *lanes_draw(const struct track *tracks, size_t count, int64_t window, size_t columns);

#endif
