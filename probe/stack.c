/* From 3.11 a frame gets a frame object only when someone asks for one, and early releases of 3.11
 * can crash if another thread does.
 *
 * - 3.11.0 leaves a frame in view while it tears it down (gh-99729). Nothing is read there.
 * - Up to 3.11.4, a frame object whose release is put off can outlive its frame (gh-106092). There
 *   no object is made, and the frames themselves are read. Their layout can no longer change.
 */
#include "probe/stack.h"

#include "probe/python.h"

#define FIRST_SOUND_MICRO 5

/* How each of these starts in 3.11. */
struct bare_frame {
  py_object *function, *globals, *builtins, *locals, *code, *object;
  const struct bare_frame *caller;
  const char *instruction;
};

struct bare_call {
  uint8_t is_traced;
  const struct bare_frame *frame;
};

struct bare_thread_state {
  void *previous, *next, *interpreter;
  int flags_and_counts[7];
  const struct bare_call *call;
};

bool stack_can_be_read(void) {
  return adopted_python.minor != 11 || adopted_python.micro > 0;
}

struct stack stack_of_state(void *state) {
  if (adopted_python.minor == 11 && adopted_python.micro < FIRST_SOUND_MICRO)
    return (struct stack){.bare = ((const struct bare_thread_state *)state)->call->frame};
  return (struct stack){.frame = py.PyThreadState_GetFrame(state)};
}

struct stack stack_of_frame(py_object *frame) {
  py.Py_IncRef(frame);
  return (struct stack){.frame = frame};
}

static void read_code(py_object *code, int number, struct code_line *line) {
  line->file[0] = line->function[0] = '\0';
  abi_read_text(code, FILE_OF_CODE, line->file, sizeof line->file, true);
  abi_read_text(code, NAME_OF_CODE, line->function, sizeof line->function, false);
  line->line = number > 0 ? (uint32_t)number : 0;
}

/* The instructions follow a code object's fixed part. */
static int line_of_bare(const struct bare_frame *frame) {
  py_object *type = py.PyObject_Type(frame->code);
  py_object *size = abi_attribute(type, SIZE_OF_TYPE);
  long offset = size ? frame->instruction - (const char *)frame->code - py.PyLong_AsLong(size) : -1;
  py.Py_DecRef(size);
  py.Py_DecRef(type);
  return py.PyCode_Addr2Line(frame->code, (int)offset);
}

bool stack_next(struct stack *stack, struct code_line *line) {
  if (stack->bare) {
    read_code(stack->bare->code, line_of_bare(stack->bare), line);
    stack->bare = stack->bare->caller;
    return true;
  }
  py_object *frame = stack->frame;
  if (!frame || frame == py.none)
    return false;
  py_object *code =
      py.PyFrame_GetCode ? py.PyFrame_GetCode(frame) : abi_attribute(frame, CODE_OF_FRAME);
  read_code(code, py.PyFrame_GetLineNumber(frame), line);
  py.Py_DecRef(code);
  stack->frame = abi_attribute(frame, CALLER_OF_FRAME);
  py.Py_DecRef(frame);
  return true;
}

void stack_close(struct stack *stack) {
  py.Py_DecRef(stack->frame);
  *stack = (struct stack){0};
}
