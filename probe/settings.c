#include "probe/settings.h"

#include "probe/board.h"
#include "probe/plain.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct probe_settings probe_settings;

static char complaint[320]; /* made at the start, when nobody changes the environment */
static atomic_bool has_complained;

/* A whole number and its unit. Returns 0 for anything else, or for a time out of range. */
static uint64_t parse_interval(const char *text) {
  static const struct {
    const char *name;
    uint64_t ns;
  } units[] = {{"ns", 1}, {"us", 1000}, {"ms", 1000000}, {"s", 1000000000}};
  const char *unit = text + strspn(text, " \t+");
  uint64_t number = plain_number(&unit);
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (strcmp(unit, units[i].name) == 0 && number <= CONVOY_GIL_MAX_INTERVAL_NS / units[i].ns &&
        number * units[i].ns >= CONVOY_GIL_MIN_INTERVAL_NS)
      return number * units[i].ns;
  return 0;
}

static const char *read_variable(const char *name) {
  const char *value = secure_getenv(name);
  return value && *value ? value : NULL;
}

static void refuse(const char *variable, const char *value, const char *advice) {
  size_t used = strlen(complaint);
  snprintf(complaint + used, sizeof complaint - used, "convoy: %s=%.40s is ignored: %s\n", variable,
           value, advice);
}

void probe_settings_read(void) {
  const char *interval = read_variable(INTERVAL_VARIABLE);
  const char *policy = read_variable(POLICY_VARIABLE);
  probe_settings.interval_ns = interval ? parse_interval(interval) : 0;
  probe_settings.is_watched = read_variable(BOARD_VARIABLE) != NULL;
  probe_settings.lends = policy && strcasecmp(policy, "lend") == 0;
  probe_settings.adds_requests = probe_settings.lends || probe_settings.interval_ns != 0;
  if (interval && probe_settings.interval_ns == 0)
    refuse(INTERVAL_VARIABLE, interval, "give a whole number of us, ms or s, from 1us to 60s");
  if (policy && !probe_settings.lends && strcasecmp(policy, "cpython") != 0)
    refuse(POLICY_VARIABLE, policy, "choose from " PROBE_POLICIES);
}

void probe_settings_complain(void) {
  if (*complaint && !atomic_exchange(&has_complained, true))
    plain_complain(complaint);
}
