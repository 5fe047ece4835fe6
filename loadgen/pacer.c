/* The fixed rate. Request n of the whole load is due at start + n / rate, on connection n modulo
 * their number, whatever became of the requests before it. libuv's timers count whole
 * milliseconds, so a timerfd is set to each absolute time. */
#include "loadgen/pacer.h"

#include "loadgen/connection.h"
#include "loadgen/tally.h"

#include <errno.h>
#include <sys/timerfd.h>

/* When the generator has fallen behind, it still has to get back to reading. */
#define MAX_BURST 1024

static struct connection *next_connection(const struct driver *driver) {
  return &driver->connections[driver->next_slot % driver->count];
}

static int64_t next_time(const struct driver *driver) {
  return connection_request_time(next_connection(driver), driver->next_slot / driver->count);
}

/* Setting a timerfd also clears its expiry, so it never has to be read. */
static void arm(const struct driver *driver) {
  struct itimerspec when = {.it_value = to_timespec(next_time(driver))};
  timerfd_settime(driver->timer_fd, TFD_TIMER_ABSTIME, &when, NULL);
}

static void on_timer(uv_poll_t *handle, int status, int events) {
  struct driver *driver = handle->data;
  (void)status;
  (void)events;
  for (int burst = 0; burst < MAX_BURST; burst++) {
    struct connection *connection = next_connection(driver);
    int64_t lag = clock_now() - next_time(driver);
    if (lag < 0)
      break;
    driver->next_slot++;
    if (!connection->open)
      continue;
    pthread_mutex_lock(&driver->mutex);
    connection->due++;
    histogram_record(&driver->window.lag, lag);
    pthread_mutex_unlock(&driver->mutex);
    connection_send_due(connection);
  }
  arm(driver);
}

int pacer_start(struct driver *driver) {
  driver->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
  if (driver->timer_fd < 0)
    return uv_translate_sys_error(errno);
  int err = uv_poll_init(&driver->loop, &driver->timer, driver->timer_fd);
  if (err)
    return err;
  driver->timer.data = driver;
  arm(driver);
  return uv_poll_start(&driver->timer, UV_READABLE, on_timer);
}
