/* A program that is no Python, with a lock that is made and used as the GIL is. It prints how long
 * a timed wait of 100 ms took, and ends with its input. With -DVERSION it also claims to be that
 * CPython. */
#include <pthread.h>
#include <stdio.h>
#include <time.h>

#ifdef VERSION
const char *Py_GetVersion(void) {
  return VERSION;
}
#endif

#ifdef WITH_ANOTHER_LAYOUT
void *PyGILState_GetThisThreadState(void) {
  return NULL;
}
#endif

static struct {
  pthread_cond_t cond;
#ifdef WITH_ANOTHER_LAYOUT
  long gap;
#endif
  pthread_mutex_t mutex;
  pthread_cond_t switch_cond;
  pthread_mutex_t switch_mutex;
} lock;

int main(void) {
  pthread_mutex_init(&lock.mutex, NULL);
  pthread_mutex_init(&lock.switch_mutex, NULL);
  pthread_cond_init(&lock.cond, NULL);
  pthread_cond_init(&lock.switch_cond, NULL);
  pthread_mutex_lock(&lock.mutex);
  pthread_mutex_lock(&lock.switch_mutex);
  pthread_cond_signal(&lock.switch_cond);
  pthread_mutex_unlock(&lock.switch_mutex);

  struct timespec start;
  struct timespec end;
  clock_gettime(CLOCK_REALTIME, &start);
  long later = start.tv_nsec + 100000000;
  end = (struct timespec){start.tv_sec + later / 1000000000, later % 1000000000};
  pthread_cond_timedwait(&lock.cond, &lock.mutex, &end);
  clock_gettime(CLOCK_REALTIME, &end);
  printf("%f\n", (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) / 1e9);
  fflush(stdout);
  getchar();
  return 0;
}
