#include "common/suspension.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_uint count;
static int64_t time_asleep;

/* The monotonic clock stands still while the machine sleeps, and the boot clock does not. Being
 * held up between the two readings only makes the result smaller. */
static int64_t read_time_asleep(void) {
  struct timespec boot;
  clock_gettime(CLOCK_BOOTTIME, &boot);
  return boot.tv_sec * SECOND + boot.tv_nsec - clock_now();
}

static void on_continue(int signo) {
  (void)signo;
  suspension_note();
}

void suspension_watch(void) {
  sigaction(SIGCONT, &(struct sigaction){.sa_handler = on_continue, .sa_flags = SA_RESTART}, NULL);
  time_asleep = read_time_asleep();
}

void suspension_note(void) {
  count++;
}

unsigned suspensions(void) {
  int64_t asleep = read_time_asleep();
  if (asleep > time_asleep + SUSPENSION_LATENESS)
    suspension_note();
  time_asleep = max64(time_asleep, asleep);
  return count;
}

bool attempt_is_spoilt(const struct attempt *attempt) {
  return suspensions() != attempt->suspensions;
}

bool attempt_again(struct attempt *attempt) {
  if (attempt->number > 0 && (!attempt_is_spoilt(attempt) || attempt->number == MAX_ATTEMPTS))
    return false;
  attempt->number++;
  attempt->suspensions = suspensions();
  return true;
}
