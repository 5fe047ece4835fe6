/* CPU lists such as 0,2-3. */
#ifndef COMMON_CPUS_H
#define COMMON_CPUS_H

#include "common/base.h"

#include <sched.h>

int cpus_parse(const char *text, cpu_set_t *set, struct error *error);
struct text cpus_format(const cpu_set_t *set);

/* The CPUs that the process was allowed at the first call, which must come before it pins. */
const cpu_set_t *cpus_allowed(void);

/* Fails unless every CPU of `set` is in `allowed`. The kernel would drop the others silently. */
int cpus_check(const cpu_set_t *set, const cpu_set_t *allowed, struct error *error);

/* An empty set stands for "not given". */
static inline const cpu_set_t *cpus_or(const cpu_set_t *set, const cpu_set_t *otherwise) {
  return CPU_COUNT(set) > 0 ? set : otherwise;
}

#endif
