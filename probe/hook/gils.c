#include "probe/hook/gils.h"

#include "probe/count/rush.h"
#include "probe/host/interpreters.h"

/* A place's ticket is one of these, or else a number that no other GIL has had. */
enum { FREE, CHANGING, FIRST_TICKET };

static struct gil gils[PROCESS_LOCKS];
static struct {
  const pthread_cond_t *_Atomic cond, *_Atomic switch_cond; /* NULL if the place is free */
  _Atomic unsigned ticket;
  atomic_bool was_static;
} places[PROCESS_LOCKS];
static _Atomic size_t used;
static _Atomic unsigned next_ticket = FIRST_TICKET;
static const pthread_cond_t *_Atomic main_cond;

/* A copy of the main GIL's place, while it has one. */
static struct {
  const pthread_cond_t *_Atomic cond, *_Atomic switch_cond;
  struct lock *_Atomic lock;
} shortcut;

/* Acquire: pairs with the stores in `fill`, and brings the lock's fields. */
struct lock *gils_look_up(const pthread_cond_t *cond) {
  size_t count = atomic_load_explicit(&used, memory_order_acquire);
  for (size_t i = 0; i < count; i++)
    if (atomic_load_explicit(&places[i].cond, memory_order_acquire) == cond ||
        atomic_load_explicit(&places[i].switch_cond, memory_order_acquire) == cond)
      return &gils[i].lock;
  return NULL;
}

struct lock *gils_main(void) {
  return atomic_load_explicit(&shortcut.lock, memory_order_relaxed);
}

/* Acquire, likewise. */
bool gils_is_main_cond(const pthread_cond_t *cond) {
  return atomic_load_explicit(&shortcut.cond, memory_order_acquire) == cond;
}

bool gils_is_main_switch_cond(const pthread_cond_t *cond) {
  return atomic_load_explicit(&shortcut.switch_cond, memory_order_acquire) == cond;
}

/* Unless another GIL has come to the place since that ticket was read. */
static void vacate(size_t i, unsigned ticket) {
  if (ticket < FIRST_TICKET ||
      !atomic_compare_exchange_strong(&places[i].ticket, &ticket, CHANGING))
    return;
  if (shortcut.lock == &gils[i].lock)
    shortcut.cond = shortcut.switch_cond = NULL;
  places[i].switch_cond = NULL;
  places[i].cond = NULL;
  places[i].ticket = FREE;
}

void gils_forget(const pthread_cond_t *cond) {
  struct lock *lock = gils_look_up(cond);
  unsigned ticket = lock ? places[(struct gil *)lock - gils].ticket : FREE;
  if (lock && gils_look_up(cond) == lock) /* so the ticket is that GIL's */
    vacate((size_t)((struct gil *)lock - gils), ticket);
}

/* CPython never destroys a subinterpreter's GIL. An interpreter is in its list before its GIL is in
 * our table, so the table is read first: what it had, and the list lacks, has ended. */
static void forget_ended(const pthread_cond_t *new_cond) {
  unsigned tickets[PROCESS_LOCKS];
  const void *conds[PROCESS_LOCKS];
  size_t count = used;
  for (size_t i = 0; i < count; i++) {
    tickets[i] = places[i].ticket;
    conds[i] = places[i].was_static ? NULL : places[i].cond;
  }
  if (!interpreters_strike_living(main_cond, new_cond, conds, count))
    return;
  for (size_t i = 0; i < count; i++)
    if (conds[i])
      vacate(i, tickets[i]);
}

static struct lock *fill(size_t i, const struct lock_parts *parts) {
  gils[i].lock = (struct lock){.parts = *parts};
  lend_reset(&gils[i].lend, &gils[i].lock);
  places[i].was_static = parts->are_static;
  for (size_t count = used; count <= i && !atomic_compare_exchange_weak(&used, &count, i + 1);)
    continue;
  places[i].switch_cond = parts->switch_cond;
  places[i].cond = parts->cond;
  if (parts->are_static) {
    shortcut.cond = shortcut.switch_cond = NULL;
    shortcut.lock = &gils[i].lock;
    shortcut.cond = parts->cond;
    shortcut.switch_cond = parts->switch_cond;
  }
  places[i].ticket = next_ticket++;
  return &gils[i].lock;
}

/* The place of an earlier main interpreter is the last choice, since a daemon thread may linger in
 * its wait. */
struct lock *gils_add(const struct lock_parts *parts) {
  if (parts->are_static)
    main_cond = parts->cond;
  else
    forget_ended(parts->cond);
  for (size_t step = 0; step < (size_t)2 * PROCESS_LOCKS; step++) {
    size_t i = step % PROCESS_LOCKS;
    unsigned ticket = FREE;
    if (places[i].ticket == FREE && (step != i || !places[i].was_static) &&
        gils[i].lend.sleepers == 0 &&
        atomic_compare_exchange_strong(&places[i].ticket, &ticket, CHANGING))
      return fill(i, parts);
  }
  return NULL;
}

size_t gils_count(void) {
  size_t count = 0;
  for (size_t i = 0; i < used; i++)
    count += places[i].cond != NULL;
  return count;
}

/* Most children make their GIL anew, and we find it again. Some, such as uWSGI's, keep the old. */
void gils_after_fork(void) {
  for (size_t i = 0; i < used; i++) {
    lend_reset(&gils[i].lend, &gils[i].lock);
    gils[i].lock.stand_in = NULL;
    rush_end(&gils[i].lock);
  }
}
