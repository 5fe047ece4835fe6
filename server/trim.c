#include "server/trim.h"

#include <malloc.h>

/* What a thread frees stays in a cache of its own until it has ended, which in a crowd is late. */
#define DELAY_MS 1000

static uv_async_t request;
static uv_timer_t delay;

static void trim(uv_timer_t *timer) {
  (void)timer;
  malloc_trim(0);
}

static void start_delay(uv_async_t *async) {
  (void)async;
  uv_timer_start(&delay, trim, DELAY_MS, 0);
}

int trim_init(uv_loop_t *loop) {
  int err = uv_timer_init(loop, &delay);
  return err ? err : uv_async_init(loop, &request, start_delay);
}

void trim_soon(void) {
  uv_async_send(&request);
}
