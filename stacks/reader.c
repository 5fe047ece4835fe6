/* The stack of a waiter stands still, and so does that of a holder in a long call. Any other may
 * change while it is read. So the chain of frames is followed first and fast, and what the frames
 * name is read afterwards. A link, a type or an instruction that does not fit spoils the try. */
#include "stacks/reader.h"

#include "stacks/lines.h"

#include <string.h>

#define TRIES 8
#define TAG_BITS UINT64_C(3)  /* of a reference in a frame */
#define RESUMABLE_FLAGS 0x2a0 /* of code: a generator, a coroutine, or both */
#define DEBUG_COOKIE "xdebugpy"

enum { OWNED_BY_GENERATOR = 1, OWNED_BY_INTERPRETER = 3 };

static uint64_t innermost_frame(struct heap *heap, uint64_t state) {
  uint64_t frame = heap_member(heap, state, heap->layout->thread.frame);
  return heap->layout->thread.call_frame >= 0
             ? heap_member(heap, frame, heap->layout->thread.call_frame)
             : frame;
}

static int32_t small_member(struct heap *heap, uint64_t object, int32_t offset) {
  return memory_int(&heap->memory, object + (uint64_t)offset);
}

/* In bytes, into the code's instructions. */
static int64_t offset_of(struct heap *heap, uint64_t frame, uint64_t code) {
  const struct layout *layout = heap->layout;
  if (layout->code.instructions == 0)
    return (int64_t)small_member(heap, frame, layout->frame.instruction) *
           (layout->line_table == LINES_BY_RANGES ? 2 : 1);
  uint64_t first = code + (uint64_t)layout->code.instructions;
  if (layout->code.copies != 0) { /* a count, and then the addresses */
    uint64_t copy = (uint32_t)small_member(heap, frame, layout->frame.copy);
    first = heap_member(heap, heap_member(heap, code, layout->code.copies) + 8 * (copy + 1), 0);
  }
  return (int64_t)(heap_member(heap, frame, layout->frame.instruction) - first);
}

/* As in a traceback, a frame does not count until its code has begun. */
static bool has_begun(struct heap *heap, uint64_t code, int64_t offset, unsigned owner) {
  int32_t prologue = heap->layout->code.prologue;
  return offset >= (prologue == 0 || owner == OWNED_BY_GENERATOR
                        ? 0
                        : 2 * (int64_t)small_member(heap, code, prologue));
}

static bool follow_frames(struct reader *reader, uint64_t frame, struct stack *stack) {
  struct heap *heap = &reader->heap;
  const struct layout *layout = heap->layout;
  uint32_t depth = 0;
  for (unsigned steps = 0; frame != 0 && depth < MOST_FRAMES; steps++) {
    unsigned owner = layout->frame.owner != 0
                         ? memory_byte(&heap->memory, frame + (uint64_t)layout->frame.owner)
                         : 0;
    uint64_t code = heap_member(heap, frame, layout->frame.code) & ~TAG_BITS;
    if (steps == 4 * MOST_FRAMES)
      return false;
    if (owner < OWNED_BY_INTERPRETER) {
      if (!object_is(heap, code, KIND_CODE))
        return false;
      reader->places[depth].code = code;
      reader->places[depth].offset = offset_of(heap, frame, code);
      depth += has_begun(heap, code, reader->places[depth].offset, owner);
    }
    frame = heap_member(heap, frame, layout->frame.caller);
  }
  stack->depth = reader->depth = depth;
  stack->is_cut = frame != 0;
  return !heap->memory.has_failed;
}

static bool describe(struct heap *heap, uint64_t code, int64_t offset, struct frame *frame) {
  const struct layout *layout = heap->layout;
  int64_t line = line_at(heap, code, offset);
  frame->line = (uint32_t)line;
  frame->first_line = (uint32_t)small_member(heap, code, layout->code.first_line);
  uint64_t name = heap_member(heap, code, layout->code.name);
  uint64_t qualname = layout->code.qualname ? heap_member(heap, code, layout->code.qualname) : name;
  text_read(heap, heap_member(heap, code, layout->code.file), frame->file, sizeof frame->file,
            true);
  text_read(heap, name, frame->function, sizeof frame->function, false);
  text_read(heap, qualname, frame->qualname, sizeof frame->qualname, true);
  return line >= 0 && !heap->memory.has_failed;
}

/* An offset that the interpreter publishes for debuggers, or 0. */
static uint64_t described(struct heap *heap, uint64_t interpreter, int32_t place) {
  char cookie[sizeof DEBUG_COOKIE - 1];
  uint64_t runtime = heap_member(heap, interpreter, heap->layout->described.runtime);
  memory_read(&heap->memory, runtime, cookie, sizeof cookie);
  return memcmp(cookie, DEBUG_COOKIE, sizeof cookie) == 0 ? heap_member(heap, runtime, place) : 0;
}

static bool collector_runs(struct reader *reader, uint64_t state) {
  struct heap *heap = &reader->heap;
  const struct layout *layout = heap->layout;
  uint64_t interpreter = heap_member(heap, state, layout->thread.interpreter);
  if (layout->interpreter.collecting_by_gil != 0)
    return small_member(heap, reader->gil, layout->interpreter.collecting_by_gil) == 1;
  uint64_t offset = (uint64_t)layout->interpreter.collecting;
  if (layout->described.runtime != 0)
    offset = described(heap, interpreter, layout->described.gc) +
             described(heap, interpreter, layout->described.collecting);
  return offset != 0 && memory_int(&heap->memory, interpreter + offset) == 1;
}

/* A collection may have stopped in a finaliser, and let this thread run. Then its stack moves. */
static bool is_collecting(struct reader *reader, uint64_t state, uint64_t frame) {
  struct heap *heap = &reader->heap;
  int32_t instruction = small_member(heap, frame, heap->layout->frame.instruction);
  if (!collector_runs(reader, state))
    return false;
  memory_refresh(&heap->memory);
  return innermost_frame(heap, state) == frame &&
         small_member(heap, frame, heap->layout->frame.instruction) == instruction;
}

/* A generator that has just yielded has no caller. Few stacks truly begin with one. */
static bool may_be_severed(struct reader *reader, const struct stack *stack) {
  return reader->depth > 0 && !stack->is_cut &&
         small_member(&reader->heap, reader->places[reader->depth - 1].code,
                      reader->heap.layout->code.flags) &
             RESUMABLE_FLAGS;
}

static bool try_stack(struct reader *reader, uint64_t state, struct stack *stack, bool is_last) {
  struct heap *heap = &reader->heap;
  memory_refresh(&heap->memory);
  uint64_t frame = innermost_frame(heap, state);
  if (!follow_frames(reader, frame, stack) || (!is_last && may_be_severed(reader, stack)))
    return false;
  stack->is_collecting = is_collecting(reader, state, frame);
  heap->memory.has_failed = false; /* the stack is good without that */
  for (size_t i = 0; i < reader->depth; i++)
    if (!describe(heap, reader->places[i].code, reader->places[i].offset, &stack->frames[i]))
      return false;
  return true;
}

bool reader_stack(struct reader *reader, uint64_t state, struct stack *stack) {
  for (int tries = 1; tries <= TRIES; tries++)
    if (try_stack(reader, state, stack, tries == TRIES))
      return true;
  return false;
}

bool reader_is_asked(struct reader *reader, uint64_t state) {
  struct heap *heap = &reader->heap;
  const struct layout *layout = heap->layout;
  memory_refresh(&heap->memory);
  if (layout->request.in_interpreter != 0)
    return small_member(heap, heap_member(heap, state, layout->thread.interpreter),
                        layout->request.in_interpreter) &
           1;
  return layout->request.in_thread != 0
             ? small_member(heap, state, layout->request.in_thread) & 1
             : small_member(heap, reader->gil, layout->request.by_gil) & 1;
}

static uint64_t find_active_threads(struct heap *heap, uint64_t state) {
  const struct layout *layout = heap->layout;
  uint64_t interpreter = heap_member(heap, state, layout->thread.interpreter);
  uint64_t modules = layout->described.runtime != 0
                         ? described(heap, interpreter, layout->described.modules)
                         : (uint64_t)layout->interpreter.modules;
  uint64_t threading = dict_find(heap, heap_member(heap, interpreter + modules, 0), "threading", 0);
  return dict_find(heap, heap_member(heap, threading, layout->object.body), "_active", 0);
}

bool reader_name(struct reader *reader, uint64_t state, char name[THREAD_NAME_BYTES]) {
  struct heap *heap = &reader->heap;
  memory_refresh(&heap->memory);
  uint64_t id = heap_member(heap, state, heap->layout->thread.id);
  uint64_t thread = dict_find(heap, reader->active_threads, NULL, id);
  if (thread == 0) {
    memory_refresh(&heap->memory);
    reader->active_threads = find_active_threads(heap, state);
    thread = dict_find(heap, reader->active_threads, NULL, id);
  }
  return thread != 0 &&
         text_read(heap, instance_find(heap, thread, "_name"), name, THREAD_NAME_BYTES, false) &&
         !heap->memory.has_failed;
}

size_t reader_list(struct reader *reader, uint64_t state, struct python_thread *threads,
                   size_t most) {
  struct heap *heap = &reader->heap;
  const struct layout *layout = heap->layout;
  memory_refresh(&heap->memory);
  uint64_t interpreter = heap_member(heap, state, layout->thread.interpreter);
  size_t count = 0;
  for (state = heap_member(heap, interpreter, layout->interpreter.threads);
       count < most && state != 0 &&
       heap_member(heap, state, layout->thread.interpreter) == interpreter;
       state = heap_member(heap, state, layout->interpreter.next_thread))
    threads[count++] = (struct python_thread){state, heap_member(heap, state, layout->thread.id)};
  return count;
}
