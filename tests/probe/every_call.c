/* Calls each function that the probe stands in front of, and the older kinds that this machine's
 * glibc has too. An older object is smaller, so today's function would write past its end.
 *
 * Exits with 0 if all behaved. It needs no library, so that it can be built for any machine. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if defined(__x86_64__)
#define FIRST_VERSION "GLIBC_2.2.5"
#elif defined(__i386__)
#define FIRST_VERSION "GLIBC_2.0"
#endif

static int failures;

#define check(condition) (failures += !(condition) && printf("not so: %s\n", #condition))

static pthread_mutex_t mutex;
static pthread_cond_t cond;
static sem_t semaphore;
static int has_run;

static void *run(void *unused) {
  pthread_mutex_lock(&mutex);
  has_run = 1;
  check(pthread_cond_signal(&cond) == 0 && pthread_cond_broadcast(&cond) == 0);
  pthread_mutex_unlock(&mutex);
  sem_post(&semaphore);
  return unused;
}

static const struct timespec *soon(clockid_t clock) {
  static struct timespec time;
  clock_gettime(clock, &time);
  time.tv_sec += (time.tv_nsec + 20000000) / 1000000000;
  time.tv_nsec = (time.tv_nsec + 20000000) % 1000000000;
  return &time;
}

static int has_come(clockid_t clock, const struct timespec *time) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec != time->tv_sec ? now.tv_sec > time->tv_sec : now.tv_nsec >= time->tv_nsec;
}

static void call_todays(void) {
  pthread_t thread;
  check(pthread_mutex_init(&mutex, NULL) == 0 && pthread_cond_init(&cond, NULL) == 0);
  sem_init(&semaphore, 0, 0);
  pthread_mutex_lock(&mutex);
  const struct timespec *end = soon(CLOCK_REALTIME);
  check(pthread_cond_timedwait(&cond, &mutex, end) == ETIMEDOUT && has_come(CLOCK_REALTIME, end));
  end = soon(CLOCK_REALTIME);
  check(sem_timedwait(&semaphore, end) < 0 && errno == ETIMEDOUT && has_come(CLOCK_REALTIME, end));
  end = soon(CLOCK_MONOTONIC);
  check(sem_clockwait(&semaphore, CLOCK_MONOTONIC, end) < 0 && errno == ETIMEDOUT &&
        has_come(CLOCK_MONOTONIC, end));
  check(pthread_create(&thread, NULL, run, NULL) == 0);
  while (!has_run && failures == 0)
    check(pthread_cond_wait(&cond, &mutex) == 0);
  pthread_mutex_unlock(&mutex);
  check(failures == 0 && sem_wait(&semaphore) == 0 && pthread_join(thread, NULL) == 0);
  check(pthread_cond_destroy(&cond) == 0);
}

static void call_yields(void) {
  struct epoll_event event;
  const struct timespec *end = soon(CLOCK_MONOTONIC);
  check(select(0, NULL, NULL, NULL, &(struct timeval){0, 20000}) == 0 &&
        has_come(CLOCK_MONOTONIC, end));
  end = soon(CLOCK_MONOTONIC);
  check(poll(NULL, 0, 20) == 0 && has_come(CLOCK_MONOTONIC, end));
  end = soon(CLOCK_MONOTONIC);
  check(ppoll(NULL, 0, &(struct timespec){0, 20000000}, NULL) == 0 &&
        has_come(CLOCK_MONOTONIC, end));
  check(epoll_wait(-1, &event, 1, 0) < 0 && errno == EBADF);
  check(waitpid(-1, &(int){0}, WNOHANG) < 0 && errno == ECHILD);
  check(sched_yield() == 0 && select(0, NULL, NULL, NULL, &(struct timeval){0}) == 0);
}

#ifdef FIRST_VERSION
#define OLD(name)                                                                                  \
  __asm__(".symver old_" #name "," #name "@" FIRST_VERSION);                                       \
  int old_##name(void *object, ...)

OLD(pthread_cond_init);
OLD(pthread_cond_signal);
OLD(pthread_cond_broadcast);
OLD(pthread_cond_destroy);
OLD(sem_init);
OLD(sem_post);
OLD(sem_wait);

static void call_older(void) {
  _Alignas(pthread_cond_t) char before[64];
  _Alignas(pthread_cond_t) char object[sizeof before];
  memset(before, 0xff, sizeof before);
  memcpy(object, before, sizeof object);
  check(old_pthread_cond_init(object, NULL) == 0 && old_pthread_cond_signal(object) == 0 &&
        old_pthread_cond_broadcast(object) == 0 && old_pthread_cond_destroy(object) == 0);
  check(memcmp(object + sizeof(void *), before, sizeof object - sizeof(void *)) == 0);

  check(old_sem_init(object, 0, 0) == 0 && old_sem_post(object) == 0);
  check(*(int *)object == 1 && old_sem_wait(object) == 0); /* today's counts in twos on i386 */
}
#else
static void call_older(void) {
}
#endif

int main(void) {
  alarm(60);
  call_todays();
  call_yields();
  call_older();
  return failures > 0;
}
