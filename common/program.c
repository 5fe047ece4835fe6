#include "common/program.h"

#include "common/cpus.h"
#include "common/suspension.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define STACK_BYTES ((size_t)256 * 1024)

static atomic_int caught_signal;
static sighandler_t inherited_on_pipe, inherited_on_file_size;

void program_start(void) {
  /* Both become errors from write, which can be reported. */
  inherited_on_pipe = signal(SIGPIPE, SIG_IGN);
  inherited_on_file_size = signal(SIGXFSZ, SIG_IGN);
  /* Fill closed standard descriptors, or a socket would get one and receive our output. Being
   * read-only, the stand-in still fails a write. */
  for (int fd = 0; fd <= STDERR_FILENO; fd++)
    if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY | O_CLOEXEC) < 0)
      exit(EXIT_FAILED);
  cpus_allowed();
}

void program_restore_signals(void) {
  signal(SIGPIPE, inherited_on_pipe);
  signal(SIGXFSZ, inherited_on_file_size);
}

void program_folder(char *folder, size_t size) {
  ssize_t length = readlink("/proc/self/exe", folder, size - 1);
  char *slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL;
  *(slash ? slash + 1 : folder) = '\0';
}

bool stdout_reader_has_left(void) {
  struct pollfd out = {.fd = STDOUT_FILENO};
  return ferror(stdout) && poll(&out, 1, 0) > 0 && (out.revents & POLLERR);
}

int program_finish(int status) {
  errno = 0;
  if (fflush(stdout) != 0 || ferror(stdout)) {
    int cause = errno;
    bool unwanted = stdout_reader_has_left();
    if (!unwanted)
      complain("cannot write to standard output: %s", cause ? strerror(cause) : "closed or full");
    if (status == EXIT_DONE)
      status = unwanted ? EXIT_SIGNAL + SIGPIPE : EXIT_FAILED;
  }
  return interrupted() ? EXIT_SIGNAL + interrupted() : status;
}

void program_print_version(FILE *stream) {
  const char *name = program_invocation_short_name;
  fprintf(stream, "%.*s %s\n", (int)strcspn(name, " "), name, PACKAGE_VERSION);
}

static VPRINTF_LIKE(1) void print_line(const char *format, va_list args) {
  fprintf(stderr, "%s: %s\n", program_invocation_short_name, text_of_list(format, args).s);
}

void complain(const char *format, ...) {
  va_list args;
  va_start(args, format);
  print_line(format, args);
  va_end(args);
}

void usage_error(const char *format, ...) {
  va_list args;
  va_start(args, format);
  print_line(format, args);
  va_end(args);
  _exit(EXIT_USAGE); /* nothing has been printed or begun that would need finishing */
}

int report_failure(const struct error *error) {
  complain("%s", error->text);
  return EXIT_FAILED;
}

static void *or_exit(void *memory) {
  if (!memory) {
    complain("out of memory");
    exit(EXIT_FAILED);
  }
  return memory;
}

char *must_copy(const char *string) {
  return string ? or_exit(strdup(string)) : NULL;
}

FILE *must_open_memory(char **buffer, size_t *size) {
  return or_exit(open_memstream(buffer, size));
}

void *must_allocate(size_t count, size_t size) {
  return or_exit(calloc(count > 0 ? count : 1, size));
}

void *must_resize(void *memory, size_t count, size_t size) {
  return or_exit(reallocarray(memory, count > 0 ? count : 1, size));
}

static void on_interrupt(int signo) {
  caught_signal = signo;
}

void interrupt_catch(void) {
  struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
  struct sigaction hangup;
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as under nohup */
    sigaction(SIGHUP, &action, NULL);
  suspension_watch();
}

int interrupted(void) {
  return caught_signal;
}

bool sleep_until(int64_t deadline) {
  /* In steps, because a signal can land between the test and the sleep. */
  for (int64_t now = clock_now(); now < deadline && !interrupted(); now = clock_now()) {
    int64_t step = min64(deadline - now, 200 * MS);
    struct timespec length = to_timespec(step);
    nanosleep(&length, NULL);
    if (clock_now() > now + step + SUSPENSION_LATENESS)
      suspension_note();
  }
  return !interrupted();
}

int64_t raise_file_limit(void) {
  struct rlimit limit = {0};
  getrlimit(RLIMIT_NOFILE, &limit);
  struct rlimit raised = {limit.rlim_max, limit.rlim_max};
  rlim_t files = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? limit.rlim_max : limit.rlim_cur;
  return files > INT32_MAX ? INT32_MAX : (int64_t)files;
}

int thread_start(pthread_t *thread, const cpu_set_t *cpus, void *(*run)(void *), void *arg) {
  pthread_attr_t attr;
  sigset_t all;
  sigset_t before;
  pthread_attr_init(&attr);
  pthread_attr_setstacksize(&attr, STACK_BYTES);
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  int err = pthread_attr_setaffinity_np(&attr, sizeof *cpus, cpus);
  if (err == 0)
    err = pthread_create(thread, &attr, run, arg);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attr);
  return err;
}
