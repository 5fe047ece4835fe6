#include "lab/measure/job_control.h"

#include "common/suspension.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#define MAX_GROUPS 8 /* the lab has a server and a client at most */

static volatile sig_atomic_t groups[MAX_GROUPS];
static struct sigaction earlier;

static void signal_groups(int signo) {
  for (size_t i = 0; i < MAX_GROUPS; i++) {
    if (groups[i] > 0) {
      kill(-groups[i], signo);
      kill(groups[i], SIGCONT);
    }
  }
}

/* By SIGTSTP itself, so that the shell reports the stop as usual. Returns once continued. */
static void stop_self(void) {
  struct sigaction ours;
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTSTP);
  sigaction(SIGTSTP, &earlier, &ours);
  raise(SIGTSTP);
  pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
  pthread_sigmask(SIG_BLOCK, &stop, NULL);
  sigaction(SIGTSTP, &ours, NULL);
}

static void on_stop(int signo) {
  int saved_errno = errno;
  signal_groups(SIGSTOP);
  if (earlier.sa_handler == SIG_DFL)
    stop_self();
  else
    earlier.sa_handler(signo); /* that of curses, which restores the terminal and stops us */
  signal_groups(SIGCONT);
  suspension_note();
  errno = saved_errno;
}

static void replace(pid_t from, pid_t to) {
  for (size_t i = 0; i < MAX_GROUPS; i++) {
    if (groups[i] == from) {
      groups[i] = to;
      return;
    }
  }
  abort();
}

void job_control_add(pid_t group) {
  static bool installed;
  if (!installed && sigaction(SIGTSTP, NULL, &earlier) == 0 && earlier.sa_handler != SIG_IGN)
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = on_stop, .sa_flags = SA_RESTART}, NULL);
  installed = true;
  replace(0, group);
}

void job_control_remove(pid_t group) {
  replace(group, 0);
}
