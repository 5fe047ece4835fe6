#include "lab/measure/child.h"

#include "common/fallback.h"
#include "common/program.h"
#include "common/suspension.h"
#include "common/units.h"
#include "lab/measure/child_log.h"
#include "lab/measure/job_control.h"
#include "lab/measure/starvation.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_OUTPUT ((size_t)16 << 20)
#define EXIT_CANNOT_RUN 127

void argv_add(json_t *argv, const char *format, ...) {
  char *word;
  va_list args;
  va_start(args, format);
  int length = vasprintf(&word, format, args);
  va_end(args);
  if (length >= 0) {
    json_array_append_new(argv, json_string_nocheck(word));
    free(word);
  }
}

json_t *argv_for_sibling(const char *name) {
  char folder[PATH_MAX];
  program_folder(folder, sizeof folder);
  json_t *argv = json_array();
  argv_add(argv, "%s%s", folder, name);
  return argv;
}

static void block_stops(int how) {
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTSTP);
  pthread_sigmask(how, &stop, NULL);
}

/* What the new processes need. They make only async-signal-safe calls: we have threads. */
struct birth {
  const struct child_options *options;
  const char **argv, **envp;
  pid_t parent;
  bool own_session;
  int fds[4];   /* they become 0, 1, 2 and the shared one */
  int lifeline; /* the keeper's end */
};

static int be_child(void *arg) {
  const struct birth *birth = arg;
  const struct child_options *options = birth->options;
  const char **argv = birth->argv;
  prctl(PR_SET_PDEATHSIG, SIGKILL); /* in case the keeper is killed along with us */
  if (getppid() != birth->parent)
    _exit(EXIT_CANNOT_RUN);
  signal(SIGPIPE, SIG_DFL);
  signal(SIGXFSZ, SIG_DFL);
  signal(SIGTSTP, SIG_DFL);
  block_stops(SIG_UNBLOCK);
  int count = options->shared_fd > 0 ? 4 : 3;
  for (int i = 0; i < count; i++)
    dup2(birth->fds[i], i); /* all are above 2, so none is overwritten before its turn */
  if (count == 4)
    fcntl(CHILD_SHARED_FD, F_SETFD, 0); /* dup2 onto itself leaves close-on-exec set */
  close_from(count);

  if (!options->cpus || CPU_COUNT(options->cpus) == 0 ||
      sched_setaffinity(0, sizeof *options->cpus, options->cpus) == 0)
    execvpe(argv[0], (char *const *)argv, (char *const *)birth->envp);
  const char *parts[] = {"cannot run ", argv[0], ": ", error_description(errno)};
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
      break;
  _exit(EXIT_CANNOT_RUN);
}

/* It leads the group, starts the child in it as its own sibling, and tells us the child's id. */
static _Noreturn void be_keeper(struct birth *birth) {
  alignas(16) char stack[1 << 18];
  if ((birth->own_session ? setsid() : setpgid(0, 0)) < 0)
    _exit(1); /* never kill a group that is not our own */
  pid_t pid = clone(be_child, stack + sizeof stack, CLONE_PARENT | SIGCHLD, birth);
  pid = pid < 0 ? -errno : pid;
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  prctl(PR_SET_NAME, "keeper");
  dup2(birth->lifeline, 0);
  close_from(1);
  if (write(0, &pid, sizeof pid) == sizeof pid)
    while (read(0, &pid, 1) < 0 && errno == EINTR)
      continue;
  kill(0, SIGKILL);
  _exit(0);
}

static int open_input(const char *text) {
  if (!text)
    return open("/dev/null", O_RDONLY | O_CLOEXEC);
  int fd = memfd_create("input", MFD_CLOEXEC);
  if (fd >= 0 && pwrite(fd, text, strlen(text), 0) != (ssize_t)strlen(text)) {
    close(fd);
    return -1;
  }
  return fd;
}

/* Returns the end to write to. */
static int open_pipe(int *read_end) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return -1;
  *read_end = ends[0];
  return ends[1];
}

/* Returns the child's id, or a negative errno. */
static pid_t start_group(struct child *child, struct birth *birth) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return -errno;
  child->lifeline = ends[0];
  birth->lifeline = ends[1];
  pid_t keeper = fork();
  if (keeper == 0)
    be_keeper(birth);
  pid_t pid = keeper < 0 ? -errno : -ESRCH;
  close(ends[1]);
  if (keeper < 0)
    return pid;
  while (read(child->lifeline, &pid, sizeof pid) < 0 && errno == EINTR)
    continue;
  child->group = keeper;
  job_control_add(keeper);
  return pid;
}

/* An array like argv. */
static json_t *environment_for(const struct child_options *options) {
  json_t *environment = json_array();
  for (char **entry = environ; *entry; entry++) {
    size_t length = strcspn(*entry, "=");
    bool is_unset = options->unset && length == strlen(options->unset) &&
                    strncmp(*entry, options->unset, length) == 0;
    if (!is_unset && !json_object_getn(options->variables, *entry, length))
      argv_add(environment, "%s", *entry);
  }
  const char *name;
  const json_t *value;
  json_object_foreach(options->variables, name, value)
    argv_add(environment, "%s=%s", name, json_string_value(value));
  return environment;
}

/* To be freed; the strings stay the array's. */
static const char **to_vector(const json_t *strings) {
  const char **vector = must_allocate(json_array_size(strings) + 2, sizeof *vector);
  for (size_t i = 0; i < json_array_size(strings); i++)
    vector[i] = json_string_value(json_array_get(strings, i));
  return vector;
}

int child_start(struct child *child, const struct child_options *options, struct error *error) {
  *child = (struct child){.lifeline = -1, .pipe = -1, .output = must_allocate(1, 1)};
  json_t *environment = environment_for(options);
  struct birth birth = {options, to_vector(options->argv), to_vector(environment), getpid(),
                        options->own_session || (!options->is_on_one_cpu && kernel_can_starve())};
  int *fds = birth.fds;
  birth.argv[0] = birth.argv[0] ? birth.argv[0] : "";

  prctl(PR_SET_CHILD_SUBREAPER, 1); /* its orphans become ours, so child_stop can wait for them */
  fds[0] = open_input(options->input);
  fds[1] =
      options->discard_output ? open("/dev/null", O_WRONLY | O_CLOEXEC) : open_pipe(&child->pipe);
  fds[2] = child->log = child_log_open();
  fds[3] = options->shared_fd;
  block_stops(SIG_BLOCK); /* until the child is in the group that a Ctrl-Z stops */
  child->pid = fds[0] >= 0 && fds[1] >= 0 && fds[2] >= 0 ? start_group(child, &birth) : -errno;
  if (child->pid < 0)
    error_set(error, "cannot start %s: %s", birth.argv[0], strerror(-child->pid));
  block_stops(SIG_UNBLOCK);

  for (int i = 0; i < 2; i++)
    if (fds[i] >= 0)
      close(fds[i]);
  free((void *)birth.argv);
  free((void *)birth.envp);
  json_decref(environment);
  if (child->pid > 0)
    return 0;
  child_stop(child);
  return -1;
}

static void keep_output(struct child *child, const char *data, size_t length) {
  char *grown = child->output_length < MAX_OUTPUT
                    ? realloc(child->output, child->output_length + length + 1)
                    : NULL;
  if (!grown)
    return;
  memcpy(grown + child->output_length, data, length);
  child->output = grown;
  child->output_length += length;
  child->output[child->output_length] = '\0';
}

/* Returns whether there was anything. */
static bool read_output(struct child *child, int64_t timeout) {
  struct timespec limit = to_timespec(timeout);
  if (ppoll(&(struct pollfd){child->pipe, POLLIN, 0}, 1, &limit, NULL) <= 0)
    return false;
  char data[65536];
  ssize_t count = read(child->pipe, data, sizeof data);
  if (count > 0) {
    keep_output(child, data, (size_t)count);
  } else {
    close(child->pipe);
    child->pipe = -1;
  }
  return true;
}

static void look_for_exit(struct child *child) {
  int status;
  if (waitpid(child->pid, &status, WNOHANG | WCONTINUED) != child->pid)
    return;
  if (WIFCONTINUED(status)) {
    suspension_note();
    return;
  }
  child->exited = true;
  child->status = status;
  child_log_tail(child->log, child->last_words, sizeof child->last_words);
}

bool child_poll(struct child *child, int64_t timeout) {
  read_output(child, timeout);
  if (!child->exited && child->pid > 0) {
    child_log_trim(child->log);
    look_for_exit(child);
  }
  /* Bounded: a child of its own may still be writing. */
  for (int i = 0; child->exited && i < 8 && read_output(child, 0); i++)
    continue;
  return !child->exited;
}

int child_explain_exit(const struct child *child, struct error *error) {
  const char *words = child->last_words;
  if (WIFSIGNALED(child->status))
    return fail_with(error, "was killed by signal %d (%s)%s%s", WTERMSIG(child->status),
                     strsignal(WTERMSIG(child->status)), *words ? ": " : "", words);
  return fail_with(error, "exited with status %d%s%s", WEXITSTATUS(child->status),
                   *words ? ": " : "", words);
}

static int explain_time_out(const struct child *child, int64_t timeout, struct error *error) {
  char words[sizeof child->last_words];
  child_log_tail(child->log, words, sizeof words);
  return fail_with(error, "timed out after %s%s%s", format_duration((double)timeout).s,
                   *words ? ": " : "", words);
}

int child_await(struct child *child, const char *text, int64_t timeout, struct error *error) {
  for (int64_t deadline = clock_now() + timeout; clock_now() < deadline && !interrupted();) {
    bool running = child_poll(child, 10 * MS);
    if (text ? strstr(child->output, text) != NULL : !running && child->status == 0)
      return 0;
    if (!running)
      return child_explain_exit(child, error);
  }
  return explain_time_out(child, timeout, error);
}

int child_await_port(struct child *child, const struct address *address, int64_t timeout,
                     struct error *error) {
  for (int64_t deadline = clock_now() + timeout; clock_now() < deadline && !interrupted();) {
    struct endpoint endpoint;
    if (!child_poll(child, 10 * MS))
      return child_explain_exit(child, error);
    int fd = address_connect(address, &endpoint, error);
    if (fd >= 0)
      return fd;
  }
  return explain_time_out(child, timeout, error);
}

void child_stop(struct child *child) {
  if (!child->output)
    return;
  if (child->pid > 0 && !child->exited) { /* by its own id too: it may have left the group */
    kill(child->pid, SIGKILL);
    waitpid(child->pid, NULL, 0);
  }
  if (child->group > 0) { /* the keeper is not yet reaped, so the id is still our group's */
    job_control_remove(child->group);
    kill(-child->group, SIGKILL);
    while (waitpid(-child->group, NULL, 0) > 0 || errno == EINTR)
      continue;
  }
  const int fds[] = {child->lifeline, child->pipe, child->log};
  for (size_t i = 0; i < COUNT_OF(fds); i++)
    if (fds[i] >= 0)
      close(fds[i]);
  free(child->output);
  *child = (struct child){0};
}
