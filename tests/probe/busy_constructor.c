/* A library whose constructor waits for a thread, which makes what could be a GIL. The loader's
 * lock is held all the while. */
#include <pthread.h>

static pthread_mutex_t mutexes[2];
static pthread_cond_t conds[2];

static void *make_queue(void *unused) {
  for (int i = 0; i < 2; i++)
    pthread_mutex_init(&mutexes[i], NULL);
  for (int i = 0; i < 2; i++)
    pthread_cond_init(&conds[i], NULL);
  return unused;
}

__attribute__((constructor)) static void on_load(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, make_queue, NULL);
  pthread_join(thread, NULL);
}
