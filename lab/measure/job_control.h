/* Ctrl-Z for the lab's children. They have process groups of their own, so the terminal does not
 * stop them; we do, and continue them with us. */
#ifndef LAB_MEASURE_JOB_CONTROL_H
#define LAB_MEASURE_JOB_CONTROL_H

#include <sys/types.h>

/* `group` is led by its keeper, which is never left stopped: it has to act if we are killed.
 * The first call takes over SIGTSTP, and passes it on to any handler that curses has installed. */
void job_control_add(pid_t group);
void job_control_remove(pid_t group);

#endif
