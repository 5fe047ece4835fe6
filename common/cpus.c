#include "common/cpus.h"

#include <pthread.h>
#include <string.h>

/* Reads a number with any spaces around it. Returns -1 if there is none; saturates. */
static int read_cpu(const char **cursor) {
  const char *p = *cursor + strspn(*cursor, " ");
  int cpu = -1;
  for (; *p >= '0' && *p <= '9'; p++)
    cpu = (int)min64(max64(cpu, 0) * 10 + (*p - '0'), CPU_SETSIZE);
  *cursor = p + strspn(p, " ");
  return cpu;
}

int cpus_parse(const char *text, cpu_set_t *set, struct error *error) {
  CPU_ZERO(set);
  for (const char *p = text;; p++) {
    int first = read_cpu(&p);
    int last = first;
    if (*p == '-') {
      p++;
      last = read_cpu(&p);
    }
    if (first < 0 || last < 0 || (*p != ',' && *p != '\0'))
      return fail_with(error, "'%s' is not a CPU list; write it like 0,2-3", text);
    if (last < first)
      return fail_with(error, "'%s' has a range that runs backwards", text);
    if (last >= CPU_SETSIZE)
      return fail_with(error, "'%s' goes past the highest CPU number, %d", text, CPU_SETSIZE - 1);
    for (int cpu = first; cpu <= last; cpu++)
      CPU_SET((size_t)cpu, set);
    if (*p == '\0')
      return 0;
  }
}

struct text cpus_format(const cpu_set_t *set) {
  struct text text = NO_TEXT;
  for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
    if (!CPU_ISSET(cpu, set))
      continue;
    size_t first = cpu;
    while (cpu + 1 < CPU_SETSIZE && CPU_ISSET(cpu + 1, set))
      cpu++;
    text_add(&text, ",", cpu > first ? "%zu-%zu" : "%zu", first, cpu);
  }
  return text;
}

static cpu_set_t allowed_at_start;

static void read_allowed(void) {
  if (sched_getaffinity(0, sizeof allowed_at_start, &allowed_at_start) != 0)
    memset(&allowed_at_start, 0xff, sizeof allowed_at_start); /* more CPUs than a set holds */
}

const cpu_set_t *cpus_allowed(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, read_allowed);
  return &allowed_at_start;
}

int cpus_check(const cpu_set_t *set, const cpu_set_t *allowed, struct error *error) {
  for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
    if (CPU_ISSET(cpu, set) && !CPU_ISSET(cpu, allowed))
      return fail_with(error, "CPU %zu is outside the allowed set (%s)", cpu,
                       cpus_format(allowed).s);
  return 0;
}
