#include "probe/abi.h"

#include "probe/python.h"

#include <string.h>

struct abi py;

#define LOAD(name) python_load((void *)&abi->name, #name)

static bool load_all(struct abi *abi) {
  if (LOAD(PyThreadState_GetFrame) &&
      !(LOAD(PyFrame_GetCode) && LOAD(PyInterpreterState_Get) && LOAD(PyInterpreterState_GetID)))
    return false;
  if (adopted_python.is_free_threaded &&
      !(LOAD(PyThreadState_New) && LOAD(PyThreadState_Clear) && LOAD(PyThreadState_Delete)))
    return false;
  if (LOAD(PyGC_Disable) && !LOAD(PyGC_Enable))
    return false;
  return (LOAD(PyTraceMalloc_Untrack) ||
          python_load((void *)&abi->PyTraceMalloc_Untrack, "_PyTraceMalloc_Untrack")) &&
         LOAD(Py_IsInitialized) && LOAD(Py_AtExit) && LOAD(PyGILState_Ensure) &&
         LOAD(PyGILState_Release) && LOAD(PyGILState_GetThisThreadState) &&
         LOAD(PyEval_SaveThread) && LOAD(PyEval_RestoreThread) &&
         LOAD(PyInterpreterState_ThreadHead) && LOAD(PyThreadState_Next) && LOAD(Py_IncRef) &&
         LOAD(Py_DecRef) && LOAD(PyLong_AsLong) && LOAD(PyObject_Type) && LOAD(PyCode_Addr2Line) &&
         LOAD(PyErr_Clear) && LOAD(PySys_GetObject) && LOAD(PyImport_GetModuleDict) &&
         LOAD(PyObject_CallObject) && LOAD(PyObject_GenericGetAttr) &&
         LOAD(PyUnicode_InternFromString) && LOAD(PyUnicode_AsUTF8AndSize) &&
         LOAD(PyDict_GetItem) && LOAD(PyDict_GetItemString) && LOAD(PyDict_Size) &&
         LOAD(PyLong_FromUnsignedLong) && LOAD(PyFrame_GetLineNumber) &&
         LOAD(PyUnicode_AsEncodedString) && LOAD(PyBytes_AsString) && LOAD(Py_BuildValue);
}

bool abi_make_names(void) {
  static const char *const names[ATTRIBUTE_COUNT] = {
      [ACTIVE_THREADS] = "_active",    [NAME_OF_THREAD] = "_name",     [CODE_OF_FRAME] = "f_code",
      [CALLER_OF_FRAME] = "f_back",    [FILE_OF_CODE] = "co_filename", [NAME_OF_CODE] = "co_name",
      [SIZE_OF_TYPE] = "__basicsize__"};
  for (size_t i = 0; i < ATTRIBUTE_COUNT; i++) {
    py.names[i] = py.PyUnicode_InternFromString(names[i]);
    if (!py.names[i]) {
      py.PyErr_Clear();
      return false;
    }
  }
  return true;
}

/* Whole or not at all: a thread under another GIL may be using it. */
bool abi_load(void) {
  struct abi loaded = {0};
  if (!load_all(&loaded))
    return false;
  /* Not by its symbol: a program that embeds the library may have its own copy of that data. */
  loaded.none = loaded.Py_BuildValue("");
  py = loaded;
  return true;
}

py_object *abi_checked(py_object *result) {
  if (!result)
    py.PyErr_Clear();
  return result;
}

/* The generic way passes over a class's own __getattribute__, which is the program's code. */
py_object *abi_attribute(py_object *object, enum attribute name) {
  return object && object != py.none
             ? abi_checked(py.PyObject_GenericGetAttr(object, py.names[name]))
             : NULL;
}

py_object *abi_entry_for(py_object *dictionary, uint64_t ident) {
  py_object *key = abi_checked(py.PyLong_FromUnsignedLong((unsigned long)ident));
  py_object *entry = key ? py.PyDict_GetItem(dictionary, key) : NULL;
  py.Py_DecRef(key);
  return entry;
}

static void copy_text(const char *from, char *text, size_t size, bool keep_end) {
  size_t length = strlen(from);
  size_t kept = length < size ? length : size - 1;
  memcpy(text, keep_end ? from + length - kept : from, kept);
  text[kept] = '\0';
}

/* Only a string with a lone surrogate, as from a file name that is not UTF-8, needs a copy. */
void abi_read_text(py_object *object, enum attribute name, char *text, size_t size, bool keep_end) {
  py_object *string = abi_attribute(object, name);
  py_object *bytes = NULL;
  const char *start = string ? py.PyUnicode_AsUTF8AndSize(string, NULL) : NULL;
  if (string && !start) {
    py.PyErr_Clear();
    bytes = abi_checked(py.PyUnicode_AsEncodedString(string, "utf-8", "replace"));
    start = bytes ? py.PyBytes_AsString(bytes) : NULL;
  }
  if (start)
    copy_text(start, text, size, keep_end);
  py.Py_DecRef(bytes);
  py.Py_DecRef(string);
}
