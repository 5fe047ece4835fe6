/* Ending every wait: for the lock, and for the re-entrant locks that lean on it. */
#include "gil/internal.h"

void convoy_gil_shutdown(convoy_gil_t *gil) {
  atomic_store(&gil->stopped, true);
  atomic_fetch_or(&gil->breaker, GIL_STOP);
  gil_race_window();
  gil->policy->wake_all(gil);
  gil_rlocks_wake(gil);
}
