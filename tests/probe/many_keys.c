/* A library that takes the thread-specific keys that need no allocation. */
#include <pthread.h>

__attribute__((constructor)) static void on_load(void) {
  pthread_key_t key;
  for (int i = 0; i < 32; i++)
    pthread_key_create(&key, NULL);
}
