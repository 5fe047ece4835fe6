/* A server's counters, split between the threads that compute and the others.
 *
 * A thread's role is judged anew at each reading, by what it did since the last: a main thread
 * computes while it imports, and then serves, and a worker may start to compute late. The totals
 * only grow, so two readings can be subtracted.
 *
 * A request's handler may compute too, in bursts between its system calls. Counting it would hide
 * what a background thread loses to it, so bursts count only where no thread computes steadily. */
#ifndef LAB_DIAGNOSE_ROLES_H
#define LAB_DIAGNOSE_ROLES_H

#include "diagnosis/snapshot.h"

struct role_totals {
  struct tally io, computing;
  size_t computing_threads;
};

struct roles;

/* `by_name`: the threads that compute are those called "spin-N", whatever they do. */
struct roles *roles_create(bool by_name);
void roles_free(struct roles *roles);

/* A reading is every thread once, and then roles_total. */
void roles_observe(struct roles *roles, const struct thread_snapshot *thread);
struct role_totals roles_total(struct roles *roles);

bool is_named_spinner(const struct thread_snapshot *thread);

#endif
