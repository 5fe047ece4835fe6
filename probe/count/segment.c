/* It takes three calls to make a segment, attach it and mark it for removal. A process that was
 * killed between them would leave it behind until the next boot. So a helper makes them: a child
 * that shares our memory, as after vfork, and has a session of its own. Whatever kills the program
 * or its process group, the helper finishes.
 *
 * It sends no SIGCHLD, runs no handler of the program's, and is hidden from a plain wait.
 */
#include "probe/count/segment.h"

#include "probe/host/host.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdalign.h>
#include <stdint.h>
#include <sys/prctl.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Linux has room for 4,096 segments unless it is told otherwise, and a database needs one to start.
 */
#define MOST_SEGMENTS 2048
#define NO_SEGMENT (-1)

/* By a name that sanitizers leave alone: they would take the helper for a forked copy. */
int plain_clone(int (*run)(void *), void *stack, int flags, void *arg, ...) __asm__("__clone");

struct errand {
  size_t size;
  void *memory;
};

/* A filter that refuses the later calls is to do so while there is nothing to leave behind. */
static bool can_finish(void) {
  return (intptr_t)shmat(NO_SEGMENT, NULL, 0) == -1 && errno == EINVAL &&
         shmctl(NO_SEGMENT, IPC_RMID, NULL) != 0 && errno == EINVAL;
}

/* Linux still lets a segment be attached once it is marked for removal. */
static int make(void *arg) {
  struct errand *errand = arg;
  struct shm_info use;
  syscall(SYS_setsid);
  if (!can_finish() ||
      (shmctl(0, SHM_INFO, (struct shmid_ds *)&use) >= 0 && use.used_ids >= MOST_SEGMENTS))
    return 0;
  int id = shmget(IPC_PRIVATE, errand->size, IPC_CREAT | SHM_NORESERVE | S_IRUSR | S_IWUSR);
  if (id < 0)
    return 0;
  void *memory = shmat(id, NULL, 0);
  shmctl(id, IPC_RMID, NULL);
  errand->memory = (intptr_t)memory == -1 ? NULL : memory;
  return 0;
}

static int try_making(void *arg) {
  syscall(SYS_prctl, PR_SET_DUMPABLE, 0L, 0L, 0L, 0L); /* so that its death leaves no core */
  return make(arg);
}

/* After unshare(CLONE_NEWPID), the first child is to be the new namespace's first process. */
static bool first_child_is_special(void) {
  static const char path[] = "/proc/thread-self/ns/pid_for_children";
  struct stat file;
  return lstat(path, &file) == 0 && (stat(path, &file) != 0 || file.st_ino != host.pid_namespace);
}

/* Returns whether it came to its end. */
static bool run_helper(int (*run)(void *), int flags, struct errand *errand) {
  static alignas(16) char stack[65536];
  sigset_t all;
  sigset_t before;
  int status = -1;
  if (first_child_is_special())
    return false;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int helper = plain_clone(run, stack + sizeof stack, flags, errand);
  if (helper > 0)
    syscall(SYS_wait4, helper, &status, __WCLONE, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return status == 0;
}

/* This child has memory of its own. Before Linux 5.16, all who shared it would die together. */
bool segment_is_allowed(void) {
  return run_helper(try_making, 0, &(struct errand){1});
}

void *segment_make(size_t size) {
  struct errand errand = {size};
  run_helper(make, CLONE_VM | CLONE_VFORK, &errand);
  return errand.memory;
}
