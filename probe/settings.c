#include "probe/settings.h"

#include "gil/policy/lend_rules.h"
#include "probe/family.h"
#include "probe/host/host.h"
#include "probe/host/plain.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct probe_settings probe_settings;

static char complaint[800]; /* made at the start, when nobody changes the environment */
static bool cures_untested;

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

/* "20%" or "0.2". Returns 0 for anything else, or for a share out of range. */
static unsigned parse_share(const char *text) {
  text += strspn(text, " \t");
  uint64_t parts = gil_least(plain_number(&text), 100) * LEND_WHOLE;
  if (*text == '.')
    for (uint64_t place = LEND_WHOLE / 10; *++text >= '0' && *text <= '9'; place /= 10)
      parts += (uint64_t)(*text - '0') * place;
  text += strspn(text, " \t");
  if (*text == '%') {
    parts /= 100;
    text++;
  }
  bool is_all = text[strspn(text, " \t\r")] == '\0';
  return is_all && parts >= LEND_LEAST_SHARE && parts <= LEND_MOST_SHARE ? (unsigned)parts : 0;
}

static const char *unless_empty(const char *value) {
  return value && *value ? value : NULL;
}

static void refuse(const char *variable, const char *value, const char *advice) {
  size_t used = strlen(complaint);
  snprintf(complaint + used, sizeof complaint - used, "convoy: %s=%.40s is ignored: %s\n", variable,
           value, advice);
}

/* Returns NULL for a switch that is not set, or not to "on" or "off". */
static const char *read_switch(const char *variable) {
  const char *value = unless_empty(getenv(variable));
  if (!value || strcasecmp(value, "on") == 0 || strcasecmp(value, "off") == 0)
    return value;
  refuse(variable, value, "choose from on, off");
  return NULL;
}

/* Whoever starts a program that has more rights, as by file capabilities, may not give it a cure.
 * The other variables only shape what the program or the system has asked for. */
void probe_settings_read(bool comes_late) {
  const char *interval = comes_late ? NULL : unless_empty(secure_getenv(INTERVAL_VARIABLE));
  const char *policy = comes_late ? NULL : unless_empty(secure_getenv(POLICY_VARIABLE));
  const char *top = read_switch(TOP_VARIABLE);
  const char *untested = read_switch(UNTESTED_VARIABLE);
  const char *share = unless_empty(getenv(IO_SHARE_VARIABLE));
  probe_settings.io_share = share ? parse_share(share) : LEND_NO_SHARE;
  probe_settings.interval_ns = interval ? parse_interval(interval) : 0;
  if (top)
    probe_settings.sharing = strcasecmp(top, "on") == 0 ? SHARING_ON : SHARING_OFF;
  cures_untested = untested && strcasecmp(untested, "on") == 0;
  probe_settings.lends = policy && strcasecmp(policy, "lend") == 0;
  probe_settings.adds_requests = probe_settings.lends || probe_settings.interval_ns != 0;
  if (interval && probe_settings.interval_ns == 0)
    refuse(INTERVAL_VARIABLE, interval, "give a whole number of us, ms or s, from 1us to 60s");
  if (share && probe_settings.io_share == LEND_NO_SHARE)
    refuse(IO_SHARE_VARIABLE, share, "give a share from 1% to 99%, such as 20% or 0.2");
  if (policy && !probe_settings.lends && strcasecmp(policy, "cpython") != 0)
    refuse(POLICY_VARIABLE, policy, "choose from " PROBE_POLICIES);
}

void probe_settings_fit(const struct python *python) {
  probe_settings.may_cure = python->minor <= NEWEST_TESTED_MINOR || cures_untested;
  bool is_refused = !probe_settings.may_cure && probe_settings.adds_requests;
  if (is_refused) {
    probe_settings.adds_requests = probe_settings.lends = false;
    probe_settings.interval_ns = 0;
  }
  if (host_may_be_sandbox()) /* which may kill for the test of whether stderr can take it */
    return;
  if (*complaint)
    plain_complain(complaint);
  if (is_refused)
    plain_complain("convoy: no cure: " UNTESTED_REASON "\n");
}
