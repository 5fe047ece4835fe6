#include "probe/abi.h"

#include "probe/python.h"

#include <string.h>

struct abi py;

static bool load(void *field, const char *name) {
  void *symbol = python_symbol(name);
  memcpy(field, &symbol, sizeof symbol);
  return symbol != NULL;
}

#define LOAD(name) load(&py.name, #name)

bool abi_load(void) {
  LOAD(PyGC_Disable);
  LOAD(PyGC_Enable);
  return LOAD(Py_IsInitialized) && LOAD(PyGILState_Ensure) && LOAD(PyGILState_Release) &&
         LOAD(PyEval_SaveThread) && LOAD(PyEval_RestoreThread) && LOAD(Py_DecRef) &&
         LOAD(PyErr_Clear) && LOAD(PySys_GetObject) && LOAD(PyImport_GetModuleDict) &&
         LOAD(PyObject_CallObject) && LOAD(PyObject_GetAttrString) && LOAD(PyDict_GetItem) &&
         LOAD(PyDict_GetItemString) && LOAD(PyDict_Size) && LOAD(PyLong_FromUnsignedLong) &&
         LOAD(PyLong_AsLong) && LOAD(PyUnicode_AsEncodedString) && LOAD(PyBytes_AsString) &&
         load(&py.none, "_Py_NoneStruct");
}
