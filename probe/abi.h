/* The functions of CPython that the sampler calls. All are in the stable ABI, but for those
 * that list threads, that for tracemalloc, and PyCode_Addr2Line. */
#ifndef PROBE_ABI_H
#define PROBE_ABI_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct py_object py_object;

/* The attributes that the sampler reads. */
enum attribute {
  ACTIVE_THREADS,
  NAME_OF_THREAD,
  CODE_OF_FRAME,
  CALLER_OF_FRAME,
  FILE_OF_CODE,
  NAME_OF_CODE,
  SIZE_OF_TYPE,
  ATTRIBUTE_COUNT
};

struct abi {
  int (*Py_IsInitialized)(void);
  int (*Py_AtExit)(void (*)(void));
  int (*PyGILState_Ensure)(void);
  void (*PyGILState_Release)(int);
  void *(*PyGILState_GetThisThreadState)(void);
  void *(*PyEval_SaveThread)(void);
  void (*PyEval_RestoreThread)(void *);
  void *(*PyInterpreterState_ThreadHead)(void *);
  void *(*PyThreadState_Next)(void *);
  int (*PyTraceMalloc_Untrack)(unsigned, uintptr_t);
  void (*Py_IncRef)(py_object *);
  void (*Py_DecRef)(py_object *);
  void (*PyErr_Clear)(void);
  py_object *(*PySys_GetObject)(const char *);
  py_object *(*PyImport_GetModuleDict)(void);
  py_object *(*PyObject_CallObject)(py_object *, py_object *);
  py_object *(*PyObject_GenericGetAttr)(py_object *, py_object *);
  py_object *(*PyUnicode_InternFromString)(const char *);
  const char *(*PyUnicode_AsUTF8AndSize)(py_object *, ssize_t *);
  py_object *(*PyDict_GetItem)(py_object *, py_object *);
  py_object *(*PyDict_GetItemString)(py_object *, const char *);
  ssize_t (*PyDict_Size)(py_object *);
  py_object *(*PyLong_FromUnsignedLong)(unsigned long);
  int (*PyFrame_GetLineNumber)(py_object *);
  py_object *(*PyUnicode_AsEncodedString)(py_object *, const char *, const char *);
  char *(*PyBytes_AsString)(py_object *);
  long (*PyLong_AsLong)(py_object *);
  int (*PyCode_Addr2Line)(py_object *, int);
  py_object *(*PyObject_Type)(py_object *);
  py_object *(*Py_BuildValue)(const char *, ...);
  py_object *none;
  py_object *names[ATTRIBUTE_COUNT];

  /* NULL before 3.9. */
  void *(*PyInterpreterState_Get)(void);
  int64_t (*PyInterpreterState_GetID)(void *);
  py_object *(*PyThreadState_GetFrame)(void *);
  py_object *(*PyFrame_GetCode)(py_object *);

  /* NULL unless the build is free-threaded. */
  void *(*PyThreadState_New)(void *);
  void (*PyThreadState_Clear)(void *);
  void (*PyThreadState_Delete)(void *);

  /* NULL before 3.10. */
  int (*PyGC_Disable)(void);
  int (*PyGC_Enable)(void);
};

extern struct abi py;

/* With the GIL. Fills in `py`, and returns whether the interpreter has enough of it. */
bool abi_load(void);

/* Next, in the main interpreter. The names last as long as that does. */
bool abi_make_names(void);

/* These two give a new reference, or NULL with no error left standing. `object` may be NULL. */
py_object *abi_checked(py_object *result);
py_object *abi_attribute(py_object *object, enum attribute name);

/* A borrowed reference or NULL, from a dictionary that has threads' identifiers for keys. */
py_object *abi_entry_for(py_object *dictionary, uint64_t ident);

/* An attribute that is a string. `text` stays as it is on failure. */
void abi_read_text(py_object *object, enum attribute name, char *text, size_t size, bool keep_end);

#endif
