/* A load and its server can keep a CPU busy between them with no idle moment. Linux 6.18 then
 * sometimes runs nothing else there, its own workers included, if the two are in a scheduling group
 * of their own, as each terminal's programs are. The terminal then freezes. One idle moment ends
 * that, so a load that runs for minutes can take a rest now and then: 0.06% of its time. */
#include "loadgen/engine.h"

#define PERIOD_MS 500
#define LENGTH (300 * US) /* enough for the server to answer and go to sleep */

static void on_rest(uv_timer_t *handle) {
  struct timespec length = to_timespec(LENGTH);
  (void)handle;
  nanosleep(&length, NULL);
}

int rests_start(struct driver *driver) {
  uv_timer_init(&driver->loop, &driver->rest);
  return uv_timer_start(&driver->rest, on_rest, PERIOD_MS, PERIOD_MS);
}
