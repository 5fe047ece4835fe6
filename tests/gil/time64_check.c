/* For a 32-bit build with a 64-bit time_t, where there is no cmocka: does a timed futex wait last
 * until its deadline? Read with libc's layout, the kernel would see no nanoseconds in it. */
#include "gil/os.h"

#include <stdio.h>

int main(void) {
  static _Atomic unsigned word;
  int early = 0;
  for (int i = 0; i < 5; i++) {
    uint64_t deadline = gil_now() + 20000000;
    gil_futex_wait(&word, 0, deadline);
    early += gil_now() < deadline;
  }
  printf("%d passed, %d failed\n", 5 - early, early);
  return early > 0;
}
