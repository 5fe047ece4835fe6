/* An extension that does not say it is safe without a GIL, so that importing it turns one on. */
#include <Python.h>

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "unmarked"};

PyMODINIT_FUNC PyInit_unmarked(void) {
  return PyModuleDef_Init(&definition);
}
