#include "lab/cmd/run/witness.h"

#include "common/base.h"
#include "common/fallback.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define SIGNAL_PATIENCE (2 * MS) /* the kernel may still be going through the group */
#define ANSWER_PATIENCE_MS 2000
#define LOOK_EVERY_MS 100

struct question {
  int signo;     /* or 0 */
  pid_t stopped; /* or 0 */
};

/* Returns the length read. */
static size_t read_file(const char *path, char *text, size_t size) {
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  ssize_t length = fd >= 0 ? read(fd, text, size - 1) : 0;
  if (fd >= 0)
    close(fd);
  text[length > 0 ? length : 0] = '\0';
  return length > 0 ? (size_t)length : 0;
}

/* `kill $(pidof convoy)` must not reach the witness, or it would pass for a signal to the group. */
static void change_name(void) {
  static char arguments[65536];
  size_t length = read_file("/proc/self/cmdline", arguments, sizeof arguments);
  memset(program_invocation_name, 0, length);
  memccpy(program_invocation_name, "witness", '\0', length);
  prctl(PR_SET_NAME, "witness");
}

static bool is_stopped(pid_t pid) {
  char stat[128];
  read_file(text_of("/proc/%d/stat", (int)pid).s, stat, sizeof stat);
  const char *name_end = strrchr(stat, ')');
  return name_end && strncmp(name_end, ") T", 3) == 0;
}

static _Noreturn void be_witness(int socket) {
  const struct timespec patience = to_timespec(SIGNAL_PATIENCE);
  pid_t parent = getppid();
  change_name();
  dup2(socket, 0);
  close_from(1);
  for (struct question question; read(0, &question, sizeof question) == sizeof question;) {
    if (question.signo != 0) {
      sigset_t set;
      sigemptyset(&set);
      sigaddset(&set, question.signo);
      int seen = sigtimedwait(&set, NULL, &patience);
      send(0, &seen, sizeof seen, MSG_NOSIGNAL);
    }
    while (question.stopped != 0 && poll(&(struct pollfd){0, POLLIN, 0}, 1, LOOK_EVERY_MS) == 0)
      if (!is_stopped(question.stopped) && getppid() == parent)
        kill(parent, SIGCONT);
  }
  _exit(0);
}

int witness_start(struct witness *witness) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
    return -1;
  pid_t pid = fork();
  if (pid == 0)
    be_witness(ends[1]);
  close(ends[1]);
  *witness = (struct witness){pid > 0 ? pid : 0, ends[0]};
  return pid < 0 ? -1 : 0;
}

void witness_dismiss(struct witness *witness) {
  if (witness->pid == 0)
    return;
  kill(witness->pid, SIGKILL);
  waitpid(witness->pid, NULL, 0);
  witness->pid = 0;
}

static bool ask(const struct witness *witness, struct question question) {
  return send(witness->socket, &question, sizeof question, MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
}

bool witness_got(const struct witness *witness, int signo) {
  int seen;
  while (recv(witness->socket, &seen, sizeof seen, MSG_DONTWAIT) > 0)
    continue; /* an answer that came too late */
  return ask(witness, (struct question){.signo = signo}) &&
         poll(&(struct pollfd){witness->socket, POLLIN, 0}, 1, ANSWER_PATIENCE_MS) > 0 &&
         read(witness->socket, &seen, sizeof seen) > 0 && seen == signo;
}

void witness_wake_us_with(const struct witness *witness, pid_t pid) {
  ask(witness, (struct question){.stopped = pid});
}
