/* How a waiter sleeps, and is called. */
#ifndef PROBE_LEND_SLEEP_H
#define PROBE_LEND_SLEEP_H

#include "probe/lend/scheduler.h"

/* With the GIL's mutex, for a waiter in the line or for NULL. */
void sleep_call(struct waiter *waiter);

/* Drops the mutex, follows the plan, and takes the mutex again. It first calls `other`, unless that
 * is NULL. */
struct spin sleep_by_plan(pthread_mutex_t *mutex, struct waiter *waiter, struct wait_plan plan,
                          struct waiter *other);

/* For a mutex that a running thread is about to unlock, when a sleep would cost more than a loan.
 */
void mutex_lock_soon(pthread_mutex_t *mutex);

#endif
