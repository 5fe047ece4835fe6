/* A child's standard error. It is a file in memory, since a pipe would hold up a child that writes
 * more than we read, and reading it as fast would take a CPU from the measurement. */
#ifndef LAB_MEASURE_CHILD_LOG_H
#define LAB_MEASURE_CHILD_LOG_H

#include "common/base.h"

/* Returns a descriptor, or -1 with the cause in errno. */
int child_log_open(void);

/* Gives back the memory of all but its end. */
void child_log_trim(int log);

/* The latest of its last `lines` that names a Python exception. False if there is none. */
bool child_log_exception(int log, int lines, char *text, size_t size);

/* Its last few lines as one, with " | " between them. An exception near the end stands for
 * them all, since a service logs its shutdown behind the cause. */
void child_log_tail(int log, char *text, size_t size);

#endif
