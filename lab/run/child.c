#include "lab/run/child.h"

#include "common/program.h"
#include "common/suspension.h"
#include "common/units.h"
#include "lab/run/child_log.h"
#include "lab/run/job_control.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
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

static _Noreturn void be_keeper(int lifeline) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  if (setpgid(0, 0) != 0) /* never kill a group that is not our own */
    _exit(1);
  prctl(PR_SET_NAME, "keeper");
  dup2(lifeline, 0);
  closefrom(1);
  char nothing;
  while (read(0, &nothing, 1) < 0 && errno == EINTR)
    continue;
  kill(0, SIGKILL);
  _exit(0);
}

static void block_stops(int how) {
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTSTP);
  pthread_sigmask(how, &stop, NULL);
}

/* `fds` become 0, 1, 2 and the shared one. Only async-signal-safe calls: we have threads. */
static _Noreturn void be_child(const struct child_options *options, const char **argv,
                               const char **envp, pid_t group, pid_t parent, int fds[4]) {
  prctl(PR_SET_PDEATHSIG, SIGKILL); /* in case the keeper is killed along with us */
  if (getppid() != parent || setpgid(0, group) != 0)
    _exit(EXIT_CANNOT_RUN);
  signal(SIGPIPE, SIG_DFL);
  signal(SIGXFSZ, SIG_DFL);
  signal(SIGTSTP, SIG_IGN); /* drops a Ctrl-Z from before we left the terminal's group */
  signal(SIGTSTP, SIG_DFL);
  block_stops(SIG_UNBLOCK);
  int count = options->shared_fd > 0 ? 4 : 3;
  for (int i = 0; i < count; i++)
    dup2(fds[i], i); /* the sources are all above 2, so none is overwritten before its turn */
  if (count == 4)
    fcntl(CHILD_SHARED_FD, F_SETFD, 0); /* dup2 onto itself leaves close-on-exec set */
  closefrom(count);

  if (!options->cpus || CPU_COUNT(options->cpus) == 0 ||
      sched_setaffinity(0, sizeof *options->cpus, options->cpus) == 0)
    execvpe(argv[0], (char *const *)argv, (char *const *)envp);
  const char *parts[] = {"cannot run ", argv[0], ": ", strerrordesc_np(errno)};
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
      break;
  _exit(EXIT_CANNOT_RUN);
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

static int start_keeper(struct child *child) {
  int keepers_end = -1;
  child->lifeline = open_pipe(&keepers_end);
  if (child->lifeline < 0)
    return -1;
  pid_t pid = fork();
  if (pid == 0)
    be_keeper(keepers_end);
  close(keepers_end);
  if (pid < 0)
    return -1;
  child->group = pid;
  setpgid(pid, pid); /* both sides do, so that neither has to wait for the other */
  job_control_add(pid);
  return 0;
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
  const char **envp = to_vector(environment);
  const char **argv = to_vector(options->argv);
  argv[0] = argv[0] ? argv[0] : "";

  prctl(PR_SET_CHILD_SUBREAPER, 1); /* its orphans become ours, so child_stop can wait for them */
  int fds[4] = {open_input(options->input),
                options->discard_output ? open("/dev/null", O_WRONLY | O_CLOEXEC)
                                        : open_pipe(&child->pipe),
                child_log_open(), options->shared_fd};
  child->log = fds[2];
  block_stops(SIG_BLOCK); /* until the child is in the group that a Ctrl-Z stops */
  pid_t parent = getpid();
  child->pid = fds[0] >= 0 && fds[1] >= 0 && fds[2] >= 0 && start_keeper(child) == 0 ? fork() : -1;
  if (child->pid == 0)
    be_child(options, argv, envp, child->group, parent, fds);
  if (child->pid < 0)
    error_set(error, "cannot start %s: %s", argv[0], strerror(errno));
  else
    setpgid(child->pid, child->group);
  block_stops(SIG_UNBLOCK);

  for (int i = 0; i < 2; i++)
    if (fds[i] >= 0)
      close(fds[i]);
  free((void *)argv);
  free((void *)envp);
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
