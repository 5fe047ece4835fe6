#include "lab/cmd/run/launch.h"

#include "common/program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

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

int launch_start(struct launch *launch, char **argv, json_t *variables, struct error *error) {
  struct inheritance before = {.on_child = signal(SIGCHLD, SIG_DFL)};
  sigset_t relayed;
  sigfillset(&relayed);
  sigprocmask(SIG_BLOCK, &relayed, &before.mask);
  *launch = (struct launch){.signals = signalfd(-1, &relayed, SFD_CLOEXEC | SFD_NONBLOCK)};
  int cause = launch->signals < 0 || witness_start(&launch->witness) < 0
                  ? errno
                  : fork_command(launch, argv, variables, &before);
  if (cause == 0)
    return 0;
  witness_dismiss(&launch->witness);
  bool is_here = cause == ENOENT && !strchr(argv[0], '/') && access(argv[0], F_OK) == 0;
  error_set(error, "cannot run '%s': %s", argv[0],
            is_here ? "it is not on the PATH; put python3 or ./ in front" : strerror(cause));
  return cause == ENOENT || cause == ENOTDIR ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE;
}

static void suffer(int signo) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signo);
  signal(signo, SIG_DFL);
  raise(signo);
  sigprocmask(SIG_UNBLOCK, &set, NULL);
  sigprocmask(SIG_BLOCK, &set, NULL);
}

/* A shell sees only us, so we stop when the command does. As a container's first process we inherit
 * orphans, and reap them too. Returns whether the command has ended. */
static bool reap(struct launch *launch) {
  int status;
  for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG | WUNTRACED)) > 0;) {
    if (pid == launch->witness.pid && !WIFSTOPPED(status))
      launch->witness.pid = 0;
    if (pid != launch->pid)
      continue;
    launch->status = status;
    if (!WIFSTOPPED(status))
      return true;
    witness_wake_us_with(&launch->witness, pid);
    suffer(WSTOPSIG(status));
    witness_wake_us_with(&launch->witness, 0);
  }
  return false;
}

/* One from the command itself was meant for its parent, and must not come back to it. */
static void relay(const struct launch *launch, const struct signalfd_siginfo *news) {
  int signo = (int)news->ssi_signo;
  pid_t sender = (pid_t)news->ssi_pid;
  bool has_it = witness_got(&launch->witness, signo) && getpgid(launch->pid) == getpgrp();
  if (!has_it && sender != launch->pid && (sender == 0 || sender != launch->witness.pid))
    kill(launch->pid, signo);
}

bool launch_attend(struct launch *launch) {
  struct signalfd_siginfo news;
  while (read(launch->signals, &news, sizeof news) == sizeof news) {
    if (news.ssi_signo != SIGCHLD) {
      relay(launch, &news);
    } else if (reap(launch)) {
      witness_dismiss(&launch->witness);
      return false;
    }
  }
  return true;
}

int launch_end_alike(const struct launch *launch) {
  if (!WIFSIGNALED(launch->status))
    return WEXITSTATUS(launch->status);
  fflush(NULL);
  prctl(PR_SET_DUMPABLE, 0); /* our core must not replace the command's */
  suffer(WTERMSIG(launch->status));
  return EXIT_SIGNAL + WTERMSIG(launch->status);
}
