/* A program with Python linked in: python3 itself, but that it names None, and so has its own copy
 * of that part of a shared library's data. With -DEARLY it is a library that runs $CODE as it
 * loads.
 */
#include <stdlib.h>

extern char _Py_NoneStruct[16]; /* NOLINT(bugprone-reserved-identifier): CPython's name */
int Py_BytesMain(int argc, char **argv);

#ifdef EARLY
__attribute__((constructor)) static void on_load(void) {
  exit(Py_BytesMain(3, (char *[]){"python3", "-c", getenv("CODE"), NULL}));
}
#else
int main(int argc, char **argv) {
  return *(volatile char *)_Py_NoneStruct * 0 + Py_BytesMain(argc, argv);
}
#endif
