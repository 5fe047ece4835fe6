#include "lab/inspect/inspector.h"

#include "common/program.h"
#include "lab/inspect/family.h"

#include <stdlib.h>

#define LONGEST_STEP (250 * MS) /* of more, we saw nothing: we were stopped, or had no CPU */
#define LONE_HOLD_PERIOD (20 * MS)
#define DELAY_PERIOD (100 * MS) /* of a holder that is not overdue */
#define RECENT_LOOKS 8
#define SETTLING_PERIOD SECOND
#define LONGEST_NAME_PAUSE (5 * SECOND)
#define NAMES_AT_ONCE 8

struct acquaintance {
  int64_t slot;
  pid_t tid, outer_tid; /* the second is as we know it, once it has held the GIL */
  int64_t met_at, seen_at, name_due_at;
  char name[THREAD_NAME_BYTES];
  struct sites *sites;

  /* At the last reading of its time without a CPU. */
  int64_t read_at;
  struct delay delay;
  uint64_t unanswered_ns;
  int64_t unexplained_ns; /* of the time by which its present hold is overdue */
};

static size_t place_of(const struct inspector *inspector, int64_t slot) {
  size_t low = 0;
  for (size_t high = inspector->count; low < high;) {
    size_t middle = (low + high) / 2;
    if (inspector->threads[middle].slot < slot)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static struct acquaintance *find(const struct inspector *inspector, int64_t slot) {
  size_t place = place_of(inspector, slot);
  return place < inspector->count && inspector->threads[place].slot == slot
             ? &inspector->threads[place]
             : NULL;
}

static struct sites *sites_at(struct sites **sites) {
  return *sites ? *sites : (*sites = must_allocate(1, sizeof **sites));
}

static void forget(struct inspector *inspector, struct acquaintance *thread) {
  if (thread->sites)
    sites_merge(sites_at(&inspector->ended), thread->sites);
  free(thread->sites);
}

/* It may move the others. A stand-in has no id at first. */
static struct acquaintance *meet(struct inspector *inspector, const struct sighted *sighted,
                                 int64_t now) {
  struct acquaintance *thread = find(inspector, sighted->slot);
  bool is_known = thread && (thread->tid == sighted->tid || thread->tid == 0);
  if (!thread) {
    size_t place = place_of(inspector, sighted->slot);
    inspector->threads = must_resize(inspector->threads, ++inspector->count, sizeof *thread);
    thread = &inspector->threads[place];
    memmove(thread + 1, thread, (inspector->count - 1 - place) * sizeof *thread);
  } else if (!is_known) {
    forget(inspector, thread);
  }
  if (!is_known)
    *thread = (struct acquaintance){sighted->slot, .met_at = now, .read_at = now};
  thread->tid = sighted->tid;
  thread->seen_at = now;
  return thread;
}

/* A thread is named soon after its start, and seldom again. */
static void read_name(struct inspector *inspector, struct acquaintance *thread, uint64_t state,
                      int64_t now) {
  if (!access_name(&inspector->access, state, thread->name) && !*thread->name &&
      thread->tid == inspector->pid)
    snprintf(thread->name, sizeof thread->name, "MainThread");
  thread->name_due_at = now + min64(now - thread->met_at, LONGEST_NAME_PAUSE);
}

/* A thread's wait for a CPU shows late. So it is set against whatever of the thread's lateness has
 * had no explanation yet. */
static void read_starvation(struct inspector *inspector, struct acquaintance *thread,
                            int64_t more_lateness, int64_t now) {
  int64_t delay = thread_more_delay(&thread->delay, inspector->pid, thread->outer_tid, now);
  thread->unexplained_ns += more_lateness;
  int64_t starved = min64(delay, thread->unexplained_ns);
  if (starved > 0) {
    trail_add(&inspector->trail,
              (struct footprint){min64(thread->read_at, now - starved), now, (uint64_t)thread->tid,
                                 .starved_ns = (uint64_t)starved});
    inspector->starved_ns += (uint64_t)starved;
    thread->unexplained_ns -= starved;
  }
  thread->read_at = now;
}

static void follow_holder(struct inspector *inspector, const struct scene *scene,
                          struct acquaintance *holder, int64_t step, int64_t now) {
  struct acquaintance *last = find(inspector, inspector->overdue_slot - 1);
  if (last && last != holder) {
    read_starvation(inspector, last, step, now);
    last->unexplained_ns = 0;
  }
  if (holder && holder->outer_tid == 0 && inspector->pid != 0)
    holder->outer_tid =
        inspector->is_foreign ? thread_outer_id(inspector->pid, holder->tid) : holder->tid;
  bool is_known = holder && holder->outer_tid != 0;
  inspector->holder = is_known ? holder->outer_tid : inspector->holder;
  inspector->held_share += (is_known - inspector->held_share) / RECENT_LOOKS;
  inspector->overdue_slot = is_known && scene->late_ns > 0 ? holder->slot + 1 : 0;
  if (!is_known ||
      (scene->unanswered_ns == holder->unanswered_ns && now - holder->read_at < DELAY_PERIOD))
    return;
  read_starvation(inspector, holder, (int64_t)(scene->unanswered_ns - holder->unanswered_ns), now);
  holder->unanswered_ns = scene->unanswered_ns;
  holder->unexplained_ns = min64(holder->unexplained_ns, scene->late_ns);
}

/* Returns false if it has no stack to give. A failure may only mean that the process is ending. */
static bool read_sample(struct inspector *inspector, const struct sighted *thread,
                        struct blamed_stack *sample) {
  const struct stack *stack =
      thread->state != 0 ? access_stack(&inspector->access, thread->state) : NULL;
  inspector->dropped += stack ? inspector->unsure_drops : 0;
  inspector->unsure_drops = stack ? 0 : inspector->unsure_drops + (thread->state != 0);
  if (!stack)
    return false;
  enum sample_kind kind = thread->activity == IS_WAITING       ? SAMPLE_WAITER
                          : thread->activity == IS_INTERRUPTED ? SAMPLE_INTERRUPTED
                          : stack->is_collecting               ? SAMPLE_COLLECTOR
                                                               : SAMPLE_HOLDER;
  *sample = (struct blamed_stack){kind, stack->is_cut, .slot = thread->slot,
                                  .frames = must_allocate(stack->depth + 1, sizeof(code_id))};
  while (sample->depth < stack->depth &&
         code_table_add(inspector->codes, &stack->frames[sample->depth],
                        &sample->frames[sample->depth]))
    sample->depth++;
  sample->depth = sample->depth == stack->depth ? sample->depth : 0;
  return true;
}

/* `site` has its times. A sample stands for the waiting of all who wait, since the last look. */
static void take_sample(struct inspector *inspector, const struct sighted *thread, struct site site,
                        unsigned waiters, int64_t step, int64_t now) {
  struct blamed_stack sample;
  if (!read_sample(inspector, thread, &sample))
    return;
  if (sample.depth > 0) {
    code_id chief = sample.frames[code_table_chief(inspector->codes, sample.frames, sample.depth)];
    site.at = sample.frames[0];
    site.from = code_is_users(&inspector->codes->codes[chief]) ? chief : site.at;
    sites_add(sites_at(&find(inspector, thread->slot)->sites), site);
    if (thread->activity == IS_HOLDING && waiters > 0)
      trail_add(&inspector->trail, (struct footprint){now - step, now, (uint64_t)thread->tid,
                                                      chief + 1, sample.kind == SAMPLE_COLLECTOR});
  }
  sample.wait_s = waiters * to_seconds(step);
  if (waiters > 0)
    stacks_append(&inspector->blame.samples, sample);
  else
    free(sample.frames);
}

/* A hold that nobody waits behind matters only to the thread's own sites. */
static void sample_holder(struct inspector *inspector, const struct scene *scene,
                          const struct sighted *holder, int64_t step, int64_t now) {
  struct site site = {.hold_ns = (double)step, .longest_hold_ns = scene->held_ns};
  if (scene->waiters > 0)
    site.contested_ns = site.hold_ns;
  else if (scene->count > 1 && (inspector->lone_hold_ns += step) >= LONE_HOLD_PERIOD)
    site.hold_ns = (double)inspector->lone_hold_ns;
  else
    return;
  inspector->lone_hold_ns = scene->waiters > 0 ? inspector->lone_hold_ns : 0;
  take_sample(inspector, holder, site, scene->waiters, step, now);
}

void inspector_look(struct inspector *inspector, const struct scene *scene, int64_t now) {
  int64_t step = inspector->looked_at != 0 ? min64(now - inspector->looked_at, LONGEST_STEP) : MS;
  bool can_read =
      access_is_open(&inspector->access) && (inspector->access.reader || scene->count > 1);
  const struct sighted *holder = NULL;
  const struct sighted *waiter = NULL;
  int waiters = 0;
  inspector->looked_at = now;
  if (inspector->access.reader)
    inspector->access.reader->gil = scene->gil;
  for (const struct sighted *thread = scene->at; thread < scene->at + scene->count; thread++) {
    meet(inspector, thread, now);
    if (thread->activity == IS_HOLDING)
      holder = thread;
    else if (thread->activity != IS_AWAY && rand_r(&inspector->seed) % ++waiters == 0)
      waiter = thread;
  }
  if (holder && can_read && inspector->codes)
    sample_holder(inspector, scene, holder, step, now);
  if (waiter && can_read && inspector->codes)
    take_sample(inspector, waiter, (struct site){.wait_ns = (double)step * waiters},
                (unsigned)waiters, step, now);
  follow_holder(inspector, scene, holder ? find(inspector, holder->slot) : NULL, step, now);
  for (size_t i = 0, names = 0; i < scene->count && can_read && names < NAMES_AT_ONCE; i++) {
    struct acquaintance *thread = find(inspector, scene->at[i].slot);
    if (now >= thread->name_due_at && scene->at[i].state != 0) {
      read_name(inspector, thread, scene->at[i].state, now);
      names++;
    }
  }
}

static struct acquaintance *find_same(const struct inspector *inspector,
                                      const struct thread_snapshot *thread) {
  struct acquaintance *known = find(inspector, thread->slot);
  return known && (known->tid == thread->tid || known->tid == 0) ? known : NULL;
}

void inspector_annotate(struct inspector *inspector, struct snapshot *snapshot) {
  for (size_t i = 0; i < snapshot->count; i++) {
    struct acquaintance *known = find_same(inspector, &snapshot->threads[i]);
    if (known && *known->name)
      memcpy(snapshot->threads[i].name, known->name, sizeof known->name);
    if (known)
      known->seen_at = inspector->looked_at;
  }
  size_t kept = 0;
  for (size_t i = 0; i < inspector->count; i++)
    if (inspector->threads[i].seen_at == inspector->looked_at)
      inspector->threads[kept++] = inspector->threads[i];
    else
      forget(inspector, &inspector->threads[i]);
  inspector->count = kept;
  snapshot->starved_ns = inspector->starved_ns;
  trail_explain(&inspector->trail, snapshot->stalls);
  snapshot_tidy(snapshot);
  if (inspector->looked_at - inspector->settled_at >= SETTLING_PERIOD) {
    blame_settle(&inspector->blame, snapshot, inspector->codes);
    inspector->settled_at = inspector->looked_at;
  }
}

struct code_findings inspector_close(struct inspector *inspector, const struct snapshot *snapshot) {
  struct code_findings found = {blame_close(&inspector->blame, snapshot, inspector->codes),
                                .dropped = inspector->dropped};
  if (inspector->codes) {
    found.obstacle = inspector->access.obstacle;
    found.sites = must_allocate(snapshot->count + 1, sizeof *found.sites);
  }
  for (size_t i = 0; i < snapshot->count && found.sites; i++) {
    const struct acquaintance *known = find_same(inspector, &snapshot->threads[i]);
    const struct sites *sites = known                           ? known->sites
                                : snapshot->threads[i].slot < 0 ? inspector->ended
                                                                : NULL;
    if (sites)
      found.sites[i] = *sites;
  }
  for (size_t i = 0; i < inspector->count; i++)
    free(inspector->threads[i].sites);
  free(inspector->threads);
  free(inspector->ended);
  trail_free(&inspector->trail);
  access_close(&inspector->access);
  *inspector = (struct inspector){0};
  return found;
}

void code_findings_free(struct code_findings *found) {
  stacks_free(&found->stacks);
  free(found->sites);
  *found = (struct code_findings){0};
}
