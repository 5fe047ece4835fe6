/* No exclusion, as in a free-threaded interpreter: the ceiling for every comparison. */
#include "gil/internal.h"

static void nothing_for_lock(convoy_gil_t *gil) {
  (void)gil;
}

static int none_acquire(convoy_gil_thread_t *self) {
  (void)self;
  return 0;
}

static void none_release(convoy_gil_thread_t *self) {
  (void)self;
}

const struct gil_policy gil_none = {
    .name = "none",
    .summary = "free threading: no exclusion at all",
    .no_exclusion = true,
    .init = nothing_for_lock,
    .destroy = nothing_for_lock,
    .acquire = none_acquire,
    .release = none_release,
    .yield = none_acquire,
    .wake_all = nothing_for_lock,
};
