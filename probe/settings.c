#include "probe/settings.h"

#include "probe/board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct probe_settings probe_settings;

/* A whole number and its unit. Returns 0 for anything else, or for a time out of range. */
static uint64_t parse_interval(const char *text) {
  static const struct {
    const char *name;
    uint64_t ns;
  } units[] = {{"ns", 1}, {"us", 1000}, {"ms", 1000000}, {"s", 1000000000}};
  char *unit;
  uint64_t number = strtoull(text, &unit, 10);
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (strcmp(unit, units[i].name) == 0 && number <= CONVOY_GIL_MAX_INTERVAL_NS / units[i].ns &&
        number * units[i].ns >= CONVOY_GIL_MIN_INTERVAL_NS)
      return number * units[i].ns;
  return 0;
}

void probe_settings_read(void) {
  const char *interval = secure_getenv(INTERVAL_VARIABLE);
  if (interval && *interval) {
    probe_settings.interval_ns = parse_interval(interval);
    probe_settings.adds_requests = probe_settings.interval_ns != 0;
    if (probe_settings.interval_ns == 0)
      probe_settings.refusal = INTERVAL_VARIABLE;
  }
}

void probe_settings_complain(void) {
  const char *variable = probe_settings.refusal;
  const char *value = variable ? getenv(variable) : NULL;
  if (value)
    dprintf(STDERR_FILENO, "convoy: %s=%.40s is ignored: %s\n", variable, value,
            "give a whole number of us, ms or s, from 1us to 60s");
  probe_settings.refusal = NULL;
}
