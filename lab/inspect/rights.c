#include "lab/inspect/rights.h"

#include "common/json.h"

#include <linux/capability.h>
#include <sys/syscall.h>
#include <unistd.h>

#define CHECKPOINT_RESTORE 40 /* from Linux 5.9 */

static bool has(unsigned capability) {
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
  syscall(SYS_capget, &header, sets);
  return sets[CAP_TO_INDEX(capability)].effective & (UINT32_C(1) << capability % 32);
}

/* Or NULL. Another user's files in /proc are closed by their modes as well. */
static const char *missing_capability(enum right right) {
  if (right == RIGHT_TO_ATTACH)
    return has(CAP_IPC_OWNER) ? NULL : "IPC_OWNER";
  if (right == RIGHT_TO_TRACE && !has(CAP_SYS_PTRACE))
    return "SYS_PTRACE";
  if (right == RIGHT_TO_MAP && !has(CHECKPOINT_RESTORE) && !has(CAP_SYS_ADMIN))
    return "CHECKPOINT_RESTORE";
  return has(CAP_DAC_OVERRIDE) ? NULL : "DAC_OVERRIDE";
}

const char *rights_needed(const char *deed, enum right right) {
  static json_t *said;
  const char *name = missing_capability(right);
  const struct text words =
      name
          ? text_of("%s takes %sCAP_%s (in Docker, --cap-add %s)", deed,
                    geteuid() == 0 ? "" : "sudo, or ", name, name)
          : text_of(
                "%s is forbidden here even under sudo, as by a security module or a user namespace",
                deed);
  said = said ? said : json_object();
  if (!json_object_get(said, words.s))
    field_put_text(said, words.s, words.s);
  return json_string_value(json_object_get(said, words.s));
}
