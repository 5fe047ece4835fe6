/* What every one of the programs does alike: start-up, messages, interruption and exit. */
#ifndef COMMON_PROGRAM_H
#define COMMON_PROGRAM_H

#include "common/base.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_SIGNAL = 128 };

/* The first call in main. */
void program_start(void);

/* For a child that is to get the signals' actions that we were given. */
void program_restore_signals(void);

/* The folder of our executable, with its final slash; or "" if that is not known. */
void program_folder(char *folder, size_t size);

/* The last: returns the exit status, which is `status` unless a signal interrupted the program or
 * its output could not be written. */
int program_finish(int status);

/* A write failed because the pipe's reader has had enough, as under `| head`. That is no error to
 * tell of: the program ends quietly, with the status that SIGPIPE would have given it. */
bool stdout_reader_has_left(void);

void program_print_version(FILE *stream);

/* One line on stderr, behind the program's name. */
void complain(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void usage_error(const char *format, ...) PRINTF_LIKE(1);

/* Prints the error and returns EXIT_FAILED. */
int report_failure(const struct error *error);

/* Zeroed memory. Exits with a message if there is none. */
void *must_allocate(size_t count, size_t size);
/* Likewise, but what it adds is not zeroed. */
void *must_resize(void *memory, size_t count, size_t size);
/* Likewise strdup, which passes a NULL through, and open_memstream. */
char *must_copy(const char *string);
FILE *must_open_memory(char **buffer, size_t *size);

/* From now on SIGINT, SIGTERM and SIGHUP only set a flag, so that results can be kept, and
 * suspensions are counted. */
void interrupt_catch(void);
int interrupted(void); /* the signal, or 0 */

/* Returns false if a signal was caught, before or during the sleep. */
bool sleep_until(int64_t deadline);

/* Raises the soft limit on open files to the hard one, and returns it. */
int64_t raise_file_limit(void);

/* Starts a thread on `cpus`, with a small stack and with signals blocked, so that they all go to
 * the main thread. Returns 0 or an errno. */
int thread_start(pthread_t *thread, const cpu_set_t *cpus, void *(*run)(void *), void *arg);

#endif
