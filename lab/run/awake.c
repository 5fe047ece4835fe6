#include "lab/run/awake.h"

#include "common/program.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/prctl.h>

/* Nobody joins a poller: on a busy CPU it may not run for a long time. */
enum { ABSENT, POLLING, DISMISSED };
static atomic_int pollers[CPU_SETSIZE];

static void *poll_until_dismissed(void *arg) {
  atomic_int *state = arg;
  prctl(PR_SET_NAME, "awake");
  if (sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0}) != 0) {
    *state = ABSENT; /* at normal priority it would compete with what is measured */
    return NULL;
  }
  while (*state != DISMISSED || !atomic_compare_exchange_strong(state, &(int){DISMISSED}, ABSENT))
    continue;
  return NULL;
}

static int start_poller(size_t cpu, struct error *error) {
  pthread_t thread;
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(cpu, &only);
  int err = thread_start(&thread, &only, poll_until_dismissed, &pollers[cpu]);
  if (err == 0)
    return -pthread_detach(thread);
  pollers[cpu] = ABSENT;
  return fail_with(error, "--idle poll: cannot start a thread: %s", strerror(err));
}

int awake_keep(const cpu_set_t *cpus, struct error *error) {
  for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
    if (!CPU_ISSET(cpu, cpus))
      atomic_compare_exchange_strong(&pollers[cpu], &(int){POLLING}, DISMISSED);
    else if (atomic_exchange(&pollers[cpu], POLLING) == ABSENT && start_poller(cpu, error) < 0)
      return -1;
  }
  return 0;
}

void awake_stop(void) {
  static const cpu_set_t none;
  awake_keep(&none, &(struct error){""});
}
