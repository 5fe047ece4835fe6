#include "probe/count/errand.h"

#include "gil/os.h"

#include <errno.h>

static void (*_Atomic deferred)(void);
static _Atomic uint64_t deferred_until;

void errand_defer(void (*errand)(void), uint64_t ns) {
  deferred_until = gil_now() + ns;
  deferred = errand;
}

void errand_run(bool has_waited, uint64_t now) {
  if (!deferred || (!has_waited && now < deferred_until))
    return;
  int saved_errno = errno;
  void (*errand)(void) = atomic_exchange(&deferred, NULL);
  if (errand)
    errand();
  errno = saved_errno;
}
