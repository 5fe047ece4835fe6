/* A library that does to the dynamic loader what a profiler, an unwinder or a thread pool does. */
#include <link.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

static sem_t is_inside;

static int stay(struct dl_phdr_info *file, size_t size, void *unused) {
  sem_post(&is_inside);
  for (;;)
    pause();
}

static void *walk_libraries(void *unused) {
  dl_iterate_phdr(stay, NULL);
  return unused;
}

/* From now on another thread has the lock of the loader's list, which a fork does not reset. */
void block_the_loader(void) {
  pthread_t thread;
  sem_init(&is_inside, 0, 0);
  pthread_create(&thread, NULL, walk_libraries, NULL);
  sem_wait(&is_inside);
}

/* What could be a GIL. */
void *make_pool(void *unused) {
  static pthread_mutex_t mutexes[2];
  static pthread_cond_t conds[2];
  for (int i = 0; i < 2; i++)
    pthread_mutex_init(&mutexes[i], NULL);
  for (int i = 0; i < 2; i++)
    pthread_cond_init(&conds[i], NULL);
  return unused;
}

/* The loader's other lock is held all the while. */
__attribute__((constructor)) static void on_load(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, make_pool, NULL);
  pthread_join(thread, NULL);
}
