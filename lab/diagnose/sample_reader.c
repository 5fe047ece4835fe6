#include "lab/diagnose/sample_reader.h"

#include "common/program.h"

#include <string.h>

/* Between two settlements. The probe's pace allows a third of it. */
#define MOST_SAMPLES 32768

static void copy_out(const struct board_samples *ring, uint64_t from, void *to, size_t size) {
  size_t start = from % SAMPLE_RING_BYTES;
  size_t before_end = (size_t)gil_least(size, SAMPLE_RING_BYTES - start);
  memcpy(to, ring->bytes + start, before_end);
  memcpy((char *)to + before_end, ring->bytes, size - before_end);
}

/* NULL unless a whole one of under `limit` bytes is next. */
static const char *take_text(const char **at, const char *end, size_t limit) {
  const char *text = *at;
  const char *last = memchr(text, '\0', (size_t)gil_least((uint64_t)(end - text), limit));
  *at = last ? last + 1 : end;
  return last ? text : NULL;
}

/* Returns false if the table has no room for one of them. */
static bool read_frames(const char *at, const char *end, struct code_table *codes,
                        struct blamed_stack *stack) {
  const struct code_line *limits = NULL;
  code_id frames[SAMPLE_MOST_FRAMES];
  const char *file = "";
  size_t depth = 0;
  for (uint32_t line; depth < SAMPLE_MOST_FRAMES && (size_t)(end - at) > sizeof line; depth++) {
    memcpy(&line, at, sizeof line);
    at += sizeof line;
    const char *function = take_text(&at, end, sizeof limits->function);
    const char *own_file = take_text(&at, end, sizeof limits->file);
    if (!function || !own_file)
      break;
    file = *own_file ? own_file : file;
    if (!code_table_add(codes, file, function, line, &frames[depth]))
      return false;
  }
  stack->depth = depth;
  stack->frames = memcpy(must_allocate(depth + 1, sizeof *frames), frames, depth * sizeof *frames);
  return true;
}

void samples_read(const struct board_map *map, size_t process, struct code_table *codes,
                  struct stacks *samples) {
  static char bytes[SAMPLE_MOST_BYTES];
  uint64_t number = map->board->processes[process].samples;
  if (!map->parts.has_samples || number == 0 || number > SAMPLE_RINGS)
    return;
  struct board_samples *ring = board_samples(map->board, map->parts, (size_t)number - 1);
  uint64_t written = ring->written;
  struct board_sample head;
  for (uint64_t at = ring->read;
       written - at <= SAMPLE_RING_BYTES && at != written && samples->count < MOST_SAMPLES;
       at += head.size) {
    copy_out(ring, at, &head, sizeof head);
    if (head.size < sizeof head || head.size > gil_least(written - at, SAMPLE_MOST_BYTES) ||
        head.kind >= SAMPLE_KINDS)
      break;
    size_t size = head.size - sizeof head;
    copy_out(ring, at + sizeof head, bytes, size);
    struct blamed_stack stack = {head.kind, head.is_cut != 0, (double)head.weight_ns / SECOND,
                                 head.tid};
    if (!read_frames(bytes, bytes + size, codes, &stack))
      map->board->missed[MISSED_SITES]++;
    stacks_append(samples, stack);
  }
  ring->read = written;
}
