/* What the module `convoy` may ask of a probe, whether that was preloaded or came with the module.
 * The two may be of different releases, and then `layout` differs. */
#ifndef PROBE_API_H
#define PROBE_API_H

#include "probe/count/records.h"
#include "probe/family.h"

#define PROBE_API_NAME "convoy_probe"

struct probe_api {
  uint64_t layout; /* FAMILY_LAYOUT */

  /* VISIBILITY_WATCHED, or what keeps it from this process's interpreter. */
  enum visibility (*visibility)(void);

  /* NULL, or why it only counts there. */
  const char *(*refusal_to_cure)(void);

  /* As in orders.h. */
  void (*lend)(bool lends, unsigned io_share);
  void (*add_readers)(int more);

  /* While there is a reader. Its `board` is NULL if it cannot count. */
  struct records_place (*place)(void);

  /* The calling thread's record, or NULL while the thread is not being counted. */
  const struct board_thread *(*own_record)(void);

  /* As errand_defer. */
  void (*defer)(void (*errand)(void), uint64_t ns);
};

extern const struct probe_api probe_api;

#endif
