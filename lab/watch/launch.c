/* A signal for our group, such as Ctrl-C, has reached the command too, and must not reach it twice.
 * One for us alone has to be passed on. The two look the same, so a witness in the group is asked
 * whether it got the signal as well. */
#include "lab/watch/launch.h"

#include "common/program.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define WITNESS_PATIENCE (2 * MS) /* the kernel may still be going through the group */
#define ANSWER_PATIENCE_MS 2000

static sigset_t set_of(int signo) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signo);
  return set;
}

static _Noreturn void be_witness(int socket) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  prctl(PR_SET_NAME, "witness");
  dup2(socket, 0);
  closefrom(1);
  const struct timespec patience = to_timespec(WITNESS_PATIENCE);
  for (int signo; read(0, &signo, sizeof signo) == sizeof signo;) {
    sigset_t set = set_of(signo);
    signo = sigtimedwait(&set, NULL, &patience);
    if (write(0, &signo, sizeof signo) < 0)
      break;
  }
  _exit(0);
}

static int start_witness(struct launch *launch) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
    return -1;
  launch->witness = fork();
  if (launch->witness == 0)
    be_witness(ends[1]);
  close(ends[1]);
  launch->to_witness = ends[0];
  return launch->witness < 0 ? -1 : 0;
}

static bool command_got_it_too(const struct launch *launch, int signo) {
  int seen;
  while (recv(launch->to_witness, &seen, sizeof seen, MSG_DONTWAIT) > 0)
    continue; /* an answer that came too late */
  return send(launch->to_witness, &signo, sizeof signo, MSG_NOSIGNAL) > 0 &&
         poll(&(struct pollfd){launch->to_witness, POLLIN, 0}, 1, ANSWER_PATIENCE_MS) > 0 &&
         read(launch->to_witness, &seen, sizeof seen) > 0 && seen == signo &&
         getpgid(launch->pid) == getpgrp();
}

struct inheritance {
  sigset_t mask;
  void (*on_child)(int);
};

/* If it cannot be run, the errno goes to `report`. */
static _Noreturn void be_command(char **argv, json_t *variables, const struct inheritance *before,
                                 int report) {
  const char *name;
  const json_t *value;
  json_object_foreach(variables, name, value) {
    if (*json_string_value(value))
      setenv(name, json_string_value(value), true);
    else
      unsetenv(name);
  }
  program_restore_signals();
  signal(SIGCHLD, before->on_child);
  sigprocmask(SIG_SETMASK, &before->mask, NULL);
  execvp(argv[0], argv);
  int cause = errno;
  _exit(write(report, &cause, sizeof cause) < 0 ? EXIT_FAILED : EXIT_NOT_FOUND);
}

/* Returns 0 or an errno. */
static int fork_command(struct launch *launch, char **argv, json_t *variables,
                        const struct inheritance *before) {
  int report[2];
  if (pipe2(report, O_CLOEXEC) != 0)
    return errno;
  launch->pid = fork();
  if (launch->pid == 0)
    be_command(argv, variables, before, report[1]);
  int cause = launch->pid < 0 ? errno : 0;
  close(report[1]);
  if (launch->pid > 0 && read(report[0], &cause, sizeof cause) > 0)
    waitpid(launch->pid, NULL, 0);
  close(report[0]);
  return cause;
}

static void dismiss_witness(struct launch *launch) {
  if (launch->witness <= 0)
    return;
  kill(launch->witness, SIGKILL);
  waitpid(launch->witness, NULL, 0);
  launch->witness = 0;
}

int launch_start(struct launch *launch, char **argv, json_t *variables, struct error *error) {
  struct inheritance before = {.on_child = signal(SIGCHLD, SIG_DFL)};
  sigset_t relayed;
  sigfillset(&relayed);
  sigdelset(&relayed, SIGTTIN); /* these two stop the whole group, us included, as they should */
  sigdelset(&relayed, SIGTTOU);
  sigprocmask(SIG_BLOCK, &relayed, &before.mask);
  *launch = (struct launch){.signals = signalfd(-1, &relayed, SFD_CLOEXEC | SFD_NONBLOCK)};
  int cause = launch->signals < 0 || start_witness(launch) < 0
                  ? errno
                  : fork_command(launch, argv, variables, &before);
  if (cause == 0)
    return 0;
  dismiss_witness(launch);
  error_set(error, "cannot run '%s': %s", argv[0], strerror(cause));
  return cause == ENOENT || cause == ENOTDIR ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE;
}

static void suffer(int signo) {
  sigset_t set = set_of(signo);
  raise(signo);
  sigprocmask(SIG_UNBLOCK, &set, NULL);
  sigprocmask(SIG_BLOCK, &set, NULL);
}

/* As a container's first process we inherit orphans, and reap them too. */
static bool reap(struct launch *launch) {
  bool ended = false;
  int status;
  for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
    if (pid == launch->witness)
      launch->witness = 0;
    if (pid == launch->pid) {
      launch->status = status;
      ended = true;
    }
  }
  return ended;
}

bool launch_attend(struct launch *launch) {
  struct signalfd_siginfo news;
  while (read(launch->signals, &news, sizeof news) == sizeof news) {
    int signo = (int)news.ssi_signo;
    if (signo == SIGCHLD && reap(launch)) {
      dismiss_witness(launch);
      return false;
    }
    if (signo != SIGCHLD && !command_got_it_too(launch, signo))
      kill(launch->pid, signo);
    if (signo == SIGTSTP) /* the shell waits for us to stop */
      suffer(SIGTSTP);
  }
  return true;
}

int launch_end_alike(const struct launch *launch) {
  if (!WIFSIGNALED(launch->status))
    return WEXITSTATUS(launch->status);
  fflush(NULL);
  prctl(PR_SET_DUMPABLE, 0); /* our core must not replace the command's */
  signal(WTERMSIG(launch->status), SIG_DFL);
  suffer(WTERMSIG(launch->status));
  return EXIT_SIGNAL + WTERMSIG(launch->status);
}
