/* Another thread may free an interpreter or a thread state at any moment, and the lock that guards
 * them is not ours to take. So they are never read, only compared with what we expect. */
#include "probe/host/interpreters.h"

#include "probe/host/plain.h"
#include "probe/host/python.h"

#include <errno.h>

/* In these releases a drop request goes to the waiter's interpreter. Before, there was one request
 * for the process; since, it goes to the holder's thread. */
#define FIRST_UNHEARD 9
#define LAST_UNHEARD 12

/* Up to this one, the current thread state is the holder's, whichever thread asks. */
#define LAST_WITH_ONE_CURRENT 11

#define FIRST_WITH_WORDS 7 /* see struct lock_words */

#define LARGEST_INTERPRETER (1 << 20)

/* How a thread state starts, in those releases. */
struct thread_state_start {
  void *previous, *next, *interpreter;
};

struct list {
  void *(*next)(const void *interpreter);
  const char *newest, *main; /* its two ends */
};

static bool read_list(struct list *list) {
  void *(*head)(void);
  void *(*main_interpreter)(void);
  if (!python_load((void *)&head, "PyInterpreterState_Head") ||
      !python_load((void *)&main_interpreter, "PyInterpreterState_Main") ||
      !python_load((void *)&list->next, "PyInterpreterState_Next"))
    return false;
  list->newest = head();
  list->main = main_interpreter();
  return list->newest && list->main;
}

/* Of several older subinterpreters, one cannot be told from another. */
static enum { IN_MAIN, IN_NEWEST, ELSEWHERE } place_of(const struct list *list, const void *state) {
  const void *member = &((const struct thread_state_start *)state)->interpreter;
  if (plain_is_stored(member, list->main))
    return IN_MAIN;
  return plain_is_stored(member, list->newest) ? IN_NEWEST : ELSEWHERE;
}

static bool may_go_unheard(void) {
  return adopted_python.minor >= FIRST_UNHEARD && adopted_python.minor <= LAST_UNHEARD;
}

const void *interpreters_state_at_release(const struct lock *lock) {
  bool is_needed = may_go_unheard() && adopted_python.this_thread_state();
  return is_needed ? lock_words(&lock->parts)->last_holder : NULL;
}

uint64_t interpreters_holder(const struct lock *lock) {
  bool is_known = lock->parts.are_static && adopted_python.minor >= FIRST_WITH_WORDS;
  return is_known ? (uintptr_t)lock_words(&lock->parts)->last_holder : 0;
}

/* Up to 3.11 a holder changes its interpreter without a word to the GIL. */
static const void *state_of_holder(const struct lock *lock) {
  void *(*current)(void);
  if (adopted_python.minor > LAST_WITH_ONE_CURRENT)
    return lock_words(&lock->parts)->last_holder;
  return python_load((void *)&current, "_PyThreadState_UncheckedGet") ? current() : NULL;
}

bool interpreters_holder_cannot_hear(const struct lock *lock, const void *own) {
  struct list list;
  if (!may_go_unheard() || !read_list(&list) || list.newest == list.main)
    return false;
  int saved_errno = errno;
  const void *ours = own ? own : adopted_python.this_thread_state();
  const void *theirs = state_of_holder(lock);
  bool differ = ours && theirs && place_of(&list, ours) != place_of(&list, theirs);
  errno = saved_errno;
  return differ;
}

/* Where an interpreter keeps the next, which differs by release: in the first word that has the
 * right value both in our own and in the main one. It comes before the GIL. Returns SIZE_MAX if
 * there is none. */
static size_t find_link(const struct list *list, const char *own, size_t gil_offset) {
  const void *next = list->next(own);
  for (size_t i = 0; i < gil_offset / sizeof next; i++)
    if (((void *const *)own)[i] == next && !((void *const *)list->main)[i])
      return i * sizeof next;
  return SIZE_MAX;
}

/* From 3.12 a GIL is part of its interpreter, so it is as far into each as into the main one. The
 * list can be followed only through interpreters that we know of. One that shares the main GIL, or
 * is just being made, ends the search. */
bool interpreters_strike_living(const void *main_cond, const void *new_cond, const void **conds,
                                size_t count) {
  struct list list;
  if (!read_list(&list))
    return false;
  size_t offset = (uintptr_t)main_cond - (uintptr_t)list.main;
  if (offset > LARGEST_INTERPRETER)
    return false;
  const char *own = (const char *)new_cond - offset;
  size_t link = list.newest == own ? find_link(&list, own, offset) : SIZE_MAX;
  if (link == SIZE_MAX)
    return false;

  for (const char *at = own; !plain_is_stored(at + link, list.main);) {
    size_t i = 0;
    while (i < count && !(conds[i] && plain_is_stored(at + link, (const char *)conds[i] - offset)))
      i++;
    if (i == count)
      return false;
    at = (const char *)conds[i] - offset;
    conds[i] = NULL;
  }
  return true;
}
