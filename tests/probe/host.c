/* host LIBPYTHON CODE [LIBPYTHON CODE...]: loads each interpreter, runs the code, and unloads it.
 * With $NOBODY it first gives up root, as a web server does. */
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (getenv("NOBODY") && setuid(65534) != 0)
    return 1;
  for (int i = 1; i + 1 < argc; i += 2) {
    void *library = dlopen(argv[i], RTLD_NOW | RTLD_GLOBAL);
    if (!library)
      return 1;
    ((void (*)(void))dlsym(library, "Py_Initialize"))();
    if (((int (*)(const char *))dlsym(library, "PyRun_SimpleString"))(argv[i + 1]) != 0)
      return 1;
    ((void (*)(void))dlsym(library, "Py_Finalize"))();
    dlclose(library);
  }
  return 0;
}
