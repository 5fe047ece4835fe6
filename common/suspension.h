/* Noticing that the program did not run for a while, so that no figure counts that time. */
#ifndef COMMON_SUSPENSION_H
#define COMMON_SUSPENSION_H

#include "common/base.h"

/* A sleep that ends this late was frozen: by a paused container or virtual machine, which sends no
 * signal. A busy machine alone does not make it so late. */
#define SUSPENSION_LATENESS (500 * MS)

/* From now on, being stopped and continued counts, and so does the machine's sleep. */
void suspension_watch(void);

/* For a suspension that was noticed in another way. Safe in a signal handler. */
void suspension_note(void);

/* Grows with each one. Read it before and after a measurement, on the main thread. */
unsigned suspensions(void);

/* Repeats a measurement for as long as a suspension falls inside it:
 *
 *     for (struct attempt attempt = {0}; attempt_again(&attempt);)
 *       figure = measure();
 *
 * Only something that stops us all the time reaches the limit. */
#define MAX_ATTEMPTS 20
struct attempt {
  unsigned number;
  unsigned suspensions; /* at its start */
};
bool attempt_again(struct attempt *attempt);
bool attempt_is_spoilt(const struct attempt *attempt);

#endif
