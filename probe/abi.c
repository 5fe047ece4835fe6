#include "probe/abi.h"

#include "probe/python.h"

#include <string.h>

struct abi py;

static bool load(void *field, const char *name) {
  void *symbol = python_symbol(name);
  memcpy(field, &symbol, sizeof symbol);
  return symbol != NULL;
}

#define LOAD(name) load(&abi->name, #name)

static bool load_all(struct abi *abi) {
  if (LOAD(PyThreadState_GetFrame) &&
      !(LOAD(PyFrame_GetCode) && LOAD(PyInterpreterState_Get) && LOAD(PyInterpreterState_GetID)))
    return false;
  if (LOAD(PyGC_Disable) && !LOAD(PyGC_Enable))
    return false;
  return (LOAD(PyTraceMalloc_Untrack) ||
          load(&abi->PyTraceMalloc_Untrack, "_PyTraceMalloc_Untrack")) &&
         LOAD(Py_IsInitialized) && LOAD(Py_AtExit) && LOAD(PyGILState_Ensure) &&
         LOAD(PyGILState_Release) && LOAD(PyGILState_GetThisThreadState) &&
         LOAD(PyEval_SaveThread) && LOAD(PyEval_RestoreThread) &&
         LOAD(PyInterpreterState_ThreadHead) && LOAD(PyThreadState_Next) && LOAD(Py_DecRef) &&
         LOAD(PyErr_Clear) && LOAD(PySys_GetObject) && LOAD(PyImport_GetModuleDict) &&
         LOAD(PyObject_CallObject) && LOAD(PyObject_GetAttrString) && LOAD(PyDict_GetItem) &&
         LOAD(PyDict_GetItemString) && LOAD(PyDict_Size) && LOAD(PyLong_FromUnsignedLong) &&
         LOAD(PyFrame_GetLineNumber) && LOAD(PyUnicode_AsEncodedString) && LOAD(PyBytes_AsString) &&
         load(&abi->none, "_Py_NoneStruct");
}

/* Whole or not at all: a thread under another GIL may be using it. */
bool abi_load(void) {
  struct abi loaded = {0};
  if (!load_all(&loaded))
    return false;
  py = loaded;
  return true;
}
