#include "lab/measure/starvation.h"

#include "common/procfile.h"

#include <stdlib.h>
#include <sys/utsname.h>

#define RELEASE(major, minor, patch) (((major)*1000L + (minor)) * 1000 + (patch))

/* Commit 6d71a9c61604 brought the fault to 6.13. Commit 101f3498b4bd reverts it, in 7.1 and in
 * 6.18.45. A distribution may have added the revert to another, where protection does no harm. */
bool release_can_starve(const char *release) {
  long parts[3] = {0};
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    char *end;
    parts[i] = min64(labs(strtol(release, &end, 10)), 999);
    if (*end != '.')
      break;
    release = end + 1;
  }
  long number = RELEASE(parts[0], parts[1], parts[2]);
  return (number >= RELEASE(6, 13, 0) && number < RELEASE(6, 18, 45)) ||
         (number >= RELEASE(6, 19, 0) && number < RELEASE(7, 1, 0));
}

bool kernel_can_starve(void) {
  struct procfile file;
  struct utsname system = {0};
  uname(&system);
  procfile_read(&file, "%s/proc/sys/kernel/osrelease", procfile_root());
  return release_can_starve(*file.text ? file.text : system.release);
}
