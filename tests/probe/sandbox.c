/* sandbox [--no-children] COMMAND...: runs it under a filter that kills for System V shared
 * memory, and with the flag for waiting for a child too. */
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define KILL_FOR(call)                                                                             \
  BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),                                                 \
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)

int main(int argc, char **argv) {
  bool forbids_children = argc > 1 && strcmp(argv[1], "--no-children") == 0;
  struct sock_filter steps[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      KILL_FOR(SYS_shmget),
      KILL_FOR(SYS_shmctl),
      KILL_FOR(SYS_shmat),
      KILL_FOR(SYS_shmdt),
      KILL_FOR(forbids_children ? SYS_wait4 : SYS_shmdt),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
  struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
  char **command = argv + 1 + forbids_children;
  if (*command && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0)
    execvp(*command, command);
  return 1;
}
