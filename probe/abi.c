#include "probe/abi.h"

#include "probe/python.h"

#include <stdio.h>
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
         LOAD(PyObject_CallObject) && LOAD(PyObject_GetAttrString) && LOAD(PyDict_GetItem) &&
         LOAD(PyDict_GetItemString) && LOAD(PyDict_Size) && LOAD(PyLong_FromUnsignedLong) &&
         LOAD(PyFrame_GetLineNumber) && LOAD(PyUnicode_AsEncodedString) && LOAD(PyBytes_AsString) &&
         LOAD(Py_BuildValue);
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

py_object *abi_attribute(py_object *object, const char *name) {
  return object && object != py.none ? abi_checked(py.PyObject_GetAttrString(object, name)) : NULL;
}

void abi_read_text(py_object *object, const char *name, char *text, size_t size, bool keep_end) {
  py_object *string = abi_attribute(object, name);
  py_object *bytes =
      string ? abi_checked(py.PyUnicode_AsEncodedString(string, "utf-8", "replace")) : NULL;
  if (bytes) {
    const char *start = py.PyBytes_AsString(bytes);
    size_t length = strlen(start);
    snprintf(text, size, "%s", keep_end && length >= size ? start + length - (size - 1) : start);
  }
  py.Py_DecRef(bytes);
  py.Py_DecRef(string);
}
