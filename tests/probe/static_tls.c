/* A library that, like libgomp, needs SIZE bytes of the loader's reserve of thread-local storage.
 */
#ifndef SIZE
#define SIZE 1
#endif

static _Thread_local __attribute__((tls_model("initial-exec"), aligned(1))) char bytes[SIZE];

char *own_bytes(void) {
  return bytes;
}
