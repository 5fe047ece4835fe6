/* Threads on the stand-in interpreter's GIL, under "lend" and with no board. */
#ifndef TESTS_PROBE_WORKERS_H
#define TESTS_PROBE_WORKERS_H

#include "tests/support.h"

#include "probe/hook/gils.h"
#include "probe/lend/own.h"
#include "probe/orders.h"
#include "probe/settings.h"
#include "probe/thread.h"
#include "tests/probe/interpreter.h"

/* Far longer than a thread waits for a CPU, and short enough for a test to wait out: one that loses
 * its CPU inside a hold is charged for that time, and may have to take a turn. */
#define VERY_LONG (SECOND / 2)

#define UNDER_MUTEX(expression)                                                                    \
  ({                                                                                               \
    pthread_mutex_lock(&gil->mutex);                                                               \
    uint64_t value = (expression);                                                                 \
    pthread_mutex_unlock(&gil->mutex);                                                             \
    value;                                                                                         \
  })

extern struct interpreter *gil;
extern atomic_bool done;
extern int64_t unguarded;

struct worker {
  int cpu; /* counts the allowed ones from 1; 0 for any */
  pthread_t thread;
  _Atomic int64_t work;
  _Atomic uint32_t id;
  uint64_t seed;
  int returns; /* drops after which it was to touch the GIL again, in its forced switch */
};

void start_lend(void);
void confine(int cpu);

/* The second as if a thread had been caught computing, which would take an interval. */
void open_gil(int64_t interval);
void open_active(int64_t interval);
struct lock *probed(void);
struct lend *lending(void);
struct lend_line *line(void);

void visit(void);

/* For the calling thread, at every site: however slow the machine, it will keep the lock. */
void expect_short_absences(void);

void *compute(void *worker);
void start(struct worker *worker, void *(*run)(void *));

/* With no other thread about. It is known to compute, which would take an interval. */
void start_spinner(struct worker *spinner);

/* Ends the workers, and the GIL. */
void finish(struct worker *workers, size_t count);

#endif
