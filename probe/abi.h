/* The part of CPython's stable ABI that the sampler uses. Objects are opaque. */
#ifndef PROBE_ABI_H
#define PROBE_ABI_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct py_object py_object;

struct abi {
  int (*Py_IsInitialized)(void);
  int (*PyGILState_Ensure)(void);
  void (*PyGILState_Release)(int);
  void *(*PyEval_SaveThread)(void);
  void (*PyEval_RestoreThread)(void *);
  void (*Py_DecRef)(py_object *);
  void (*PyErr_Clear)(void);
  py_object *(*PySys_GetObject)(const char *);
  py_object *(*PyImport_GetModuleDict)(void);
  py_object *(*PyObject_CallObject)(py_object *, py_object *);
  py_object *(*PyObject_GetAttrString)(py_object *, const char *);
  py_object *(*PyDict_GetItem)(py_object *, py_object *);
  py_object *(*PyDict_GetItemString)(py_object *, const char *);
  ssize_t (*PyDict_Size)(py_object *);
  py_object *(*PyLong_FromUnsignedLong)(unsigned long);
  long (*PyLong_AsLong)(py_object *);
  py_object *(*PyUnicode_AsEncodedString)(py_object *, const char *, const char *);
  char *(*PyBytes_AsString)(py_object *);
  py_object *none;
  int (*PyGC_Disable)(void); /* NULL before 3.10, like the next */
  int (*PyGC_Enable)(void);
};

extern struct abi py;

/* Fills in `py`, and returns whether the interpreter has it all. */
bool abi_load(void);

#endif
