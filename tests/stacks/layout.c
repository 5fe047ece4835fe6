/* Built against one Python's headers. Prints that Python's row of stacks/versions.c, and fails if
 * the file has another. It also checks what the reader takes to be the same in every release. */
#define Py_BUILD_CORE
#include <Python.h>

#include <frameobject.h>

#include "stacks/versions.h"

#include <stddef.h>

#define MINOR PY_MINOR_VERSION
#if MINOR == 7
#include <internal/pystate.h>
#elif MINOR == 8
#include <internal/pycore_pystate.h>
#elif MINOR > 8
#include <internal/pycore_interp.h>
#endif
#if MINOR >= 11
#include <internal/pycore_dict.h>
#include <internal/pycore_frame.h>
#include <internal/pycore_object.h>
#endif
#if MINOR >= 13
#include <internal/pycore_ceval.h>
#include <internal/pycore_runtime.h>
#endif
#if MINOR >= 14
#include <internal/pycore_interpframe.h>
#endif

#define AT(type, member) (int32_t) offsetof(type, member)
#define BODY sizeof(PyObject)

_Static_assert(AT(PyTypeObject, tp_name) == BODY + 8 && AT(PyTypeObject, tp_basicsize) == BODY + 16,
               "types");
_Static_assert(AT(PyASCIIObject, length) == BODY && AT(PyASCIIObject, state) == BODY + 16, "str");
_Static_assert(AT(PyVarObject, ob_size) == BODY && AT(PyBytesObject, ob_sval) == BODY + 16,
               "bytes");
_Static_assert(AT(PyDictObject, ma_keys) == BODY + 16 && AT(PyDictObject, ma_values) == BODY + 24,
               "dict");
#if MINOR >= 11
_Static_assert(AT(PyDictKeysObject, dk_log2_index_bytes) == 9 &&
                   AT(PyDictKeysObject, dk_kind) == 10 && AT(PyDictKeysObject, dk_nentries) == 24 &&
                   AT(PyDictKeysObject, dk_indices) == 32,
               "keys");
_Static_assert(AT(PyDictValues, values) == (MINOR >= 13 ? 8 : 0), "values");
_Static_assert(FRAME_OWNED_BY_GENERATOR == 1 && FRAME_OWNED_BY_FRAME_OBJECT == 2, "owners");
#endif

static int32_t kind_bit(void) {
  PyASCIIObject text = {.state = {.kind = 7, .compact = 1, .ascii = 1}};
  uint32_t state;
  memcpy(&state, &text.state, sizeof state);
  return state >> __builtin_ctz(state) == 31 ? __builtin_ctz(state) : -1;
}

static void fill_frames(struct layout *row) {
#if MINOR < 11
  row->thread.frame = AT(PyThreadState, frame);
  row->frame.code = AT(PyFrameObject, f_code);
  row->frame.caller = AT(PyFrameObject, f_back);
  row->frame.instruction = AT(PyFrameObject, f_lasti);
#else
#if MINOR < 13
  row->thread.frame = AT(PyThreadState, cframe);
  row->thread.call_frame = AT(_PyCFrame, current_frame);
  row->frame.code = AT(_PyInterpreterFrame, f_code);
  row->frame.instruction = AT(_PyInterpreterFrame, prev_instr);
#else
  row->thread.frame = AT(PyThreadState, current_frame);
  row->frame.code = AT(_PyInterpreterFrame, f_executable);
  row->frame.instruction = AT(_PyInterpreterFrame, instr_ptr);
#endif
  row->frame.caller = AT(_PyInterpreterFrame, previous);
  row->frame.owner = AT(_PyInterpreterFrame, owner);
  row->code.qualname = AT(PyCodeObject, co_qualname);
  row->code.instructions = AT(PyCodeObject, co_code_adaptive);
  row->code.prologue = AT(PyCodeObject, _co_firsttraceable);
#endif
#if MINOR >= 14 && defined(Py_GIL_DISABLED)
  row->frame.copy = AT(_PyInterpreterFrame, tlbc_index);
  row->code.copies = AT(PyCodeObject, co_tlbc);
#endif
#if MINOR < 10
  row->code.lines = AT(PyCodeObject, co_lnotab);
#else
  row->code.lines = AT(PyCodeObject, co_linetable);
#endif
}

static void fill_interpreter(struct layout *row) {
#if MINOR < 11
  row->interpreter.threads = AT(PyInterpreterState, tstate_head);
#else
  row->interpreter.threads = AT(PyInterpreterState, threads.head);
#endif
#if MINOR < 12
  row->interpreter.modules = AT(PyInterpreterState, modules);
#elif MINOR == 12
  row->interpreter.modules = AT(PyInterpreterState, imports.modules);
#endif
#if MINOR >= 13
  _Static_assert(AT(_PyRuntimeState, debug_offsets) == 0, "the runtime starts with them");
  row->described.runtime = AT(PyInterpreterState, runtime);
  row->described.modules = AT(_Py_DebugOffsets, interpreter_state.imports_modules);
  row->described.gc = AT(_Py_DebugOffsets, interpreter_state.gc);
  row->described.collecting = AT(_Py_DebugOffsets, gc.collecting);
#elif MINOR >= 9
  row->interpreter.collecting = AT(PyInterpreterState, gc.collecting);
#elif MINOR >= 7
  row->interpreter.collecting_by_gil =
      AT(_PyRuntimeState, gc.collecting) - AT(_PyRuntimeState, ceval.gil.cond);
#endif
}

static void fill_request(struct layout *row) {
#if MINOR >= 13
  _Static_assert(_PY_GIL_DROP_REQUEST_BIT == 1, "the lowest");
  row->request.in_thread = AT(PyThreadState, eval_breaker);
#elif MINOR >= 9
  row->request.in_interpreter = AT(PyInterpreterState, ceval.gil_drop_request);
#elif MINOR >= 7
  row->request.by_gil =
      AT(_PyRuntimeState, ceval.gil_drop_request) - AT(_PyRuntimeState, ceval.gil.cond);
#endif
}

/* Before 3.13, a header tells where an instance has its dictionary only by computing it. */
static int32_t instance_dict(void) {
#if MINOR >= 13
  return MANAGED_DICT_OFFSET;
#elif MINOR >= 11
  static PyTypeObject type = {.tp_flags = Py_TPFLAGS_MANAGED_DICT, .tp_dictoffset = -1};
  static PyObject objects[4] = {[3] = {.ob_type = &type}};
#if MINOR == 12
  return (int32_t)((char *)_PyObject_DictOrValuesPointer(&objects[3]) - (char *)&objects[3]);
#else
  return (int32_t)((char *)_PyObject_ManagedDictPointer(&objects[3]) - (char *)&objects[3]);
#endif
#else
  return 0;
#endif
}

static void print(const void *part, size_t size) {
  printf(", {");
  for (size_t i = 0; i < size / sizeof(int32_t); i++)
    printf("%s%d", i > 0 ? ", " : "", ((const int32_t *)part)[i]);
  printf("}");
}

int main(void) {
  struct layout row = {
      .minor = MINOR,
      .line_table = MINOR < 10    ? LINES_BY_STEPS
                    : MINOR == 10 ? LINES_BY_RANGES
                                  : LINES_BY_LOCATIONS,
      .attributes = MINOR < 11   ? ALWAYS_IN_DICT
                    : MINOR < 13 ? MINOR - 10
                                 : AFTER_OBJECT,
      .has_small_keys = MINOR >= 11,
      .object = {AT(PyObject, ob_type), BODY, instance_dict()},
      .text = {sizeof(PyASCIIObject), sizeof(PyCompactUnicodeObject), kind_bit()},
      .type = {AT(PyTypeObject, tp_dictoffset), AT(PyHeapTypeObject, ht_cached_keys)},
      .thread = {AT(PyThreadState, interp), .id = AT(PyThreadState, thread_id), .call_frame = -1},
      .interpreter.next_thread = AT(PyThreadState, next),
      .code = {AT(PyCodeObject, co_filename), AT(PyCodeObject, co_name),
               .flags = AT(PyCodeObject, co_flags),
               .first_line = AT(PyCodeObject, co_firstlineno)}};
#ifdef Py_GIL_DISABLED
  row.is_free_threaded = true;
#endif
  fill_frames(&row);
  fill_interpreter(&row);
  fill_request(&row);

  printf("{%d, %d, %d, %d, %d", row.minor, row.is_free_threaded, row.line_table, row.attributes,
         row.has_small_keys);
  print(&row.object, sizeof row.object);
  print(&row.text, sizeof row.text);
  print(&row.type, sizeof row.type);
  print(&row.thread, sizeof row.thread);
  print(&row.interpreter, sizeof row.interpreter);
  print(&row.described, sizeof row.described);
  print(&row.frame, sizeof row.frame);
  print(&row.code, sizeof row.code);
  print(&row.request, sizeof row.request);
  puts("},");
  const struct layout *known = layout_of(PY_VERSION, row.is_free_threaded);
  return !known || memcmp(known, &row, sizeof row) != 0;
}
