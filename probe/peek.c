/* A sample has to show the holder where it was at a moment of the sampler's choosing, and must not
 * change who gets the GIL next. A thread that waited like any other would do neither.
 *
 *     ASKED     the sampler's wait times out at once, so the interpreter asks for a drop
 *     GRANTED   the holder has dropped. Its signal is held back, and only the sampler is woken
 *     TAKEN     the sampler reads the stacks, while the holder sleeps
 *     RETURNED  it has released, and wakes only the holder; that thread's take ends the peek
 *
 * The GIL goes back only to a holder that was computing and that nobody else had asked. Otherwise
 * the sampler's release wakes a waiter, as the holder's would have. A holder that was just leaving
 * for I/O looks the same and does not come back, so the sampler looks again a moment later.
 *
 * The sampler may find itself running the program's own code, such as an audit hook. So a peek that
 * outlasts its limit is over: the sampler can be asked to drop, and then waits like any thread.
 *
 * To the counters and to "lend", the sampler never holds the lock. As in a loan, these states only
 * decide who is woken. A thread that finds the GIL free takes it, and that ends the peek.
 */
#include "probe/peek.h"

#include "probe/lend_keep.h"
#include "probe/lend_queue.h"
#include "probe/libc.h"
#include "probe/plain.h"

#include <errno.h>
#include <sched.h>

#define COMPUTING_HOLD_NS 100000
#define LONGEST_WAIT_NS 5000000 /* of the sampler, before it returns to the interpreter */
#define LONGEST_PEEK_NS 20000000

/* A CPU that has slept comes back cold, which costs the holder far more than the peek does. So each
 * side spins for the other first, unless they share a CPU. */
#define SAMPLER_SPIN_NS 20000
#define HOLDER_SPIN_NS 150000

#define RETURN_NS 300000

enum { NO_PEEK, ASKED, GRANTED, TAKEN, RETURNED };

/* A process has one sampler. Written under the mutex of `lock`, through which all data passes, so
 * the atomic members are only for those who look without it. */
static struct {
  _Atomic unsigned state; /* a futex */
  struct lock *_Atomic lock;
  _Atomic uint32_t count;
  uint64_t asked_at;
  _Atomic int sampler_cpu, holder_cpu; /* when last seen */
  bool has_requested;                  /* a drop */
  atomic_bool has_overrun;             /* in its present sample */
  uint32_t lender;                     /* who is to get it back, or 0 */
  uint64_t began_at;                   /* when the GIL left the program; 0 once it is back */
  gil_counter_t standstill_ns;         /* how long that took, the last time */

  /* Of the first grant since the sampler came. */
  struct board_thread *holder;
  uint64_t holder_took_at, holder_released_at;
} peek;

static unsigned state_at(const struct lock *lock) {
  return atomic_load_explicit(&peek.lock, memory_order_relaxed) == lock
             ? atomic_load_explicit(&peek.state, memory_order_relaxed)
             : NO_PEEK;
}

static void wake_sleepers(void) {
  int saved_errno = errno;
  gil_futex_wake(&peek.state);
  errno = saved_errno;
}

static bool is_on(unsigned state) {
  return state == GRANTED || state == TAKEN;
}

static bool is_asked(unsigned state) {
  return state == ASKED;
}

/* As one of the lock's sleepers, so that the mutex is not destroyed meanwhile. */
static void sleep_while(bool (*goes_on)(unsigned), struct lock *lock, pthread_mutex_t *mutex,
                        uint64_t spin_until, uint64_t until) {
  int saved_errno = errno;
  lock->sleepers++;
  pthread_mutex_unlock(mutex);
  while (goes_on(peek.state) && gil_now() < spin_until)
    gil_cpu_relax();
  for (unsigned state = peek.state; goes_on(state) && gil_now() < until; state = peek.state)
    gil_futex_wait(&peek.state, state, until);
  mutex_lock_soon(mutex);
  lock->sleepers--;
  errno = saved_errno;
}

int peek_wait(struct lock *lock, bool is_patient) {
  peek.sampler_cpu = sched_getcpu();
  if (state_at(lock) == ASKED) {
    bool spins = peek.sampler_cpu != peek.holder_cpu;
    sleep_while(is_asked, lock, lock->parts.mutex, spins ? peek.asked_at + SAMPLER_SPIN_NS : 0,
                gil_now() + LONGEST_WAIT_NS);
  } else {
    peek.lock = lock;
    peek.state = ASKED;
    peek.lender = 0;
    peek.asked_at = gil_now();
  }
  peek.has_requested =
      !(is_patient || peek.has_overrun) || gil_now() - peek.asked_at >= lock_interval(lock);
  return peek.has_requested && peek.state == ASKED ? ETIMEDOUT : 0;
}

void peek_taken(struct lock *lock) {
  if (state_at(lock) != GRANTED) {
    peek.lender = 0;
    peek.began_at = gil_now();
  }
  peek.lock = lock;
  peek.state = TAKEN;
  peek.count++;
  gil_counter_set(&peek.standstill_ns, 0);
}

bool peek_released(struct lock *lock) {
  if (!peek_is_on(lock))
    peek.has_overrun = true;
  bool goes_back = !peek.has_overrun && peek.lender != 0;
  peek.state = goes_back ? RETURNED : NO_PEEK;
  peek.holder = NULL;
  return !goes_back;
}

bool peek_has_overrun(void) {
  return peek.has_overrun;
}

void peek_abandon(void) {
  peek.state = NO_PEEK;
  peek.holder = NULL;
  wake_sleepers();
}

struct board_thread *peek_holder(uint64_t *released_at) {
  *released_at = peek.holder ? peek.holder_released_at : gil_now();
  return peek.holder && peek.holder->took_at == peek.holder_took_at ? peek.holder : NULL;
}

static void wake_a_waiter(struct lock *lock) {
  if (lock->is_active && keep_is_on(lock))
    queue_note_keep(lock);
  libc()->cond_signal(lock->parts.cond);
}

/* The holder is woken only now, or it would meet the sampler in the mutex. */
void peek_finish(void) {
  struct lock *lock = peek.lock;
  bool goes_back = peek.state == RETURNED;
  peek.has_overrun = false;
  wake_sleepers();
  if (goes_back)
    plain_sleep(RETURN_NS);
  if (peek.state == RETURNED) {
    pthread_mutex_lock(lock->parts.mutex);
    if (peek.state == RETURNED)
      wake_a_waiter(lock);
    peek.state = NO_PEEK;
    pthread_mutex_unlock(lock->parts.mutex);
  }
}

uint64_t peek_standstill(void) {
  return gil_counter_get(&peek.standstill_ns);
}

void peek_finish_last(void) {
  peek.has_overrun = false;
  wake_sleepers();
}

bool peek_is_asked(const struct lock *lock) {
  return state_at(lock) == ASKED;
}

bool peek_interrupts(const struct lock *lock, const struct thread *me, uint64_t now) {
  return peek.has_requested && lock->asker == 0 && me->state == THREAD_HOLDING &&
         me->burst_ns + (now - me->since) >= COMPUTING_HOLD_NS;
}

void peek_grant(const struct thread *me, uint64_t now, bool goes_back) {
  peek.holder_cpu = sched_getcpu();
  peek.state = GRANTED;
  peek.lender = goes_back ? me->id : 0;
  peek.began_at = now;
  if (!peek.holder && me->record) {
    peek.holder = me->record;
    peek.holder_took_at = me->record->took_at;
    peek.holder_released_at = now;
  }
  wake_sleepers();
}

void peek_note_take(const struct lock *lock, uint64_t now) {
  if (atomic_load_explicit(&peek.lock, memory_order_relaxed) != lock || peek.began_at == 0)
    return;
  gil_counter_set(&peek.standstill_ns, now - peek.began_at);
  peek.began_at = 0;
  unsigned state = peek.state;
  if (state == GRANTED || state == RETURNED)
    peek.state = NO_PEEK;
  if (state == GRANTED)
    wake_sleepers();
}

bool peek_is_on(const struct lock *lock) {
  return is_on(state_at(lock)) && gil_now() - peek.began_at < LONGEST_PEEK_NS;
}

uint32_t peek_count(void) {
  return atomic_load_explicit(&peek.count, memory_order_relaxed);
}

void peek_sleep_through(struct lock *lock, pthread_mutex_t *mutex, bool may_spin) {
  uint64_t now = gil_now();
  bool spins = may_spin && peek.sampler_cpu != sched_getcpu();
  sleep_while(is_on, lock, mutex, spins ? now + HOLDER_SPIN_NS : 0, now + LONGEST_PEEK_NS);
}

void peek_after_fork(void) {
  peek.state = NO_PEEK;
  peek.holder = NULL;
}
