/* A sample's weight is the waiting that it stands for. For the holder, that is the pause before the
 * sample times the number of waiters, and then all the waiting until the holder lets go. The second
 * part is exact, so one long C call gets its due from a single sample.
 *
 * A collection is over by the time the holder lets go. So the collector is looked at meanwhile. */
#include "probe/samples.h"

#include "probe/backlog.h"
#include "probe/collector.h"
#include "probe/peek.h"
#include "probe/records.h"

#include <stdlib.h>
#include <string.h>

#define SAMPLED_WAITERS 2
#define PROMPT_NS 500000

static struct {
  uint64_t at, stands_for;
  uint64_t caused[2]; /* by the holder's code, and by the collector */
  uint64_t looked_at;
  struct backlog backlog; /* at that look, like the next */
  bool collects;
} moment;

static struct {
  struct board_sample head;
  char frames[SAMPLE_MOST_BYTES - sizeof(struct board_sample)];
} sample;

static void look(uint64_t now) {
  moment.looked_at = now;
  moment.backlog = backlog_read(now);
  moment.collects = collector_runs();
}

void samples_begin(uint64_t stands_for_ns) {
  moment.at = gil_now();
  moment.stands_for = stands_for_ns;
  look(moment.at);
  moment.caused[moment.collects] = moment.backlog.threads * stands_for_ns;
  moment.caused[!moment.collects] = 0;
}

void samples_follow(void) {
  uint64_t now = gil_now();
  if (moment.at == 0)
    return;
  if (now - moment.looked_at < SILENCE_NS) /* or else the process was stopped */
    moment.caused[moment.collects] += backlog_growth(moment.backlog, backlog_read(now));
  look(now);
}

static char *put_text(char *at, const char *text) {
  size_t size = strlen(text) + 1;
  return (char *)memcpy(at, text, size) + size;
}

static void read_stack(const struct frames *frames, const struct board_thread *thread) {
  struct stack stack = frames_of(frames, thread);
  struct code_line line;
  const char *file = "";
  char *at = sample.frames;
  sample.head = (struct board_sample){.tid = thread->tid};
  for (int depth = 0; stack_next(&stack, &line); depth++) {
    if (depth == SAMPLE_MOST_FRAMES || at + sizeof line > sample.frames + sizeof sample.frames) {
      sample.head.is_cut = true;
      break;
    }
    at = (char *)memcpy(at, &line.line, sizeof line.line) + sizeof line.line;
    at = put_text(at, line.function);
    bool is_same = strcmp(line.file, file) == 0;
    file = is_same ? file : at;
    at = put_text(at, is_same ? "" : line.file);
  }
  stack_close(&stack);
  sample.head.size = (uint32_t)(at - (char *)&sample);
}

static void publish(enum sample_kind kind, uint64_t weight_ns) {
  struct board_samples *ring = weight_ns > 0 ? records_samples() : NULL;
  if (!ring)
    return;
  uint64_t written = ring->written;
  if (written - ring->read > SAMPLE_RING_BYTES - sample.head.size) {
    records_note_miss(MISSED_SITES);
    return;
  }
  sample.head.kind = (uint16_t)kind;
  sample.head.weight_ns = weight_ns;
  size_t start = written % SAMPLE_RING_BYTES;
  size_t before_end = (size_t)gil_least(sample.head.size, SAMPLE_RING_BYTES - start);
  memcpy(ring->bytes + start, &sample, before_end);
  memcpy(ring->bytes, (char *)&sample + before_end, sample.head.size - before_end);
  ring->written = written + sample.head.size;
}

/* A collection can stop in a finaliser, and let other threads run. Then it is still not over, and
 * was not at the last sample, though the holder answers promptly. */
static void sample_holder(const struct frames *frames, const struct board_thread *holder,
                          uint64_t released_at) {
  static bool was_unfinished;
  bool is_unfinished = moment.caused[true] > 0 && collector_runs();
  bool is_foreign = is_unfinished && was_unfinished && released_at - moment.at < PROMPT_NS;
  was_unfinished = is_unfinished;
  read_stack(frames, holder);
  publish(SAMPLE_HOLDER, moment.caused[false]);
  publish(is_foreign ? SAMPLE_HOLDER : SAMPLE_COLLECTOR, moment.caused[true]);
}

/* What a thread waited of the time that this moment stands for, up to `until`. */
static uint64_t waited_by(const struct board_thread *thread, uint64_t until) {
  uint64_t since = gil_counter_get(&thread->ledger.wait_since);
  if (since == 0 || since >= until)
    return 0;
  return since <= moment.at ? moment.stands_for + (until - moment.at) : until - since;
}

/* Each waiter has the same chance of being among the few. */
static void sample_waiters(const struct frames *frames, const struct board_thread *holder,
                           uint64_t until, unsigned *seed) {
  const struct board_thread *chosen[SAMPLED_WAITERS];
  const struct board_thread *thread;
  size_t waiters = 0;
  for (size_t index = 0; (thread = records_next_thread(&index));) {
    if (thread == holder || waited_by(thread, until) == 0)
      continue;
    size_t place = waiters < SAMPLED_WAITERS ? waiters : (size_t)rand_r(seed) % (waiters + 1);
    if (place < SAMPLED_WAITERS)
      chosen[place] = thread;
    waiters++;
  }
  size_t count = (size_t)gil_least(waiters, SAMPLED_WAITERS);
  for (size_t i = 0; i < count; i++) {
    read_stack(frames, chosen[i]);
    publish(chosen[i]->was_interrupted ? SAMPLE_INTERRUPTED : SAMPLE_WAITER,
            waited_by(chosen[i], until) * waiters / count);
  }
}

void samples_write(const struct frames *frames, unsigned *seed) {
  uint64_t released_at;
  const struct board_thread *holder = peek_holder(&released_at);
  if (moment.at != 0 && moment.caused[false] + moment.caused[true] > 0) {
    if (holder)
      sample_holder(frames, holder, released_at);
    sample_waiters(frames, holder, released_at, seed);
  }
  moment.at = 0;
}
