#include "settings/settings.h"

#include <convoy/gil.h>
#include <string.h>

#define AT(member) offsetof(struct settings, member)

const char *spinner_mode_name(size_t index) {
  static const char *const names[] = {"thread", "interpreter", "process"};
  return index < COUNT_OF(names) ? names[index] : NULL;
}

const struct flag settings_flags[] = {
    {"policy", FLAG_CHOICE, AT(policy), "cpython", "How the lock changes hands",
     .choice = convoy_gil_policy_name, .field = "policy"},
    {"interval", FLAG_DURATION, AT(interval), "5ms", "The switch interval",
     CONVOY_GIL_MIN_INTERVAL_NS, CONVOY_GIL_MAX_INTERVAL_NS, .field = "interval_us", .live = true},
    {"io-share", FLAG_SHARE, AT(io_share), DEFAULT_IO_SHARE, IO_SHARE_HELP, LEAST_IO_SHARE,
     MOST_IO_SHARE, .field = "io_share", .is_newer = true},
    {"spinners", FLAG_COUNT, AT(spinners), "0", "CPU-bound workers", 0, MAX_SPINNERS,
     .field = "spinners", .live = true},
    {"spinner-mode", FLAG_CHOICE, AT(spinner_mode), "thread",
     "Whether spinners share the lock, have one each, or are processes",
     .choice = spinner_mode_name, .field = "spinner_mode"},
    {"cpus", FLAG_CPUS, AT(cpus), "inherited", "Pin all threads", .unset = "inherited",
     .live = true},
    {"io-cpus", FLAG_CPUS, AT(io_cpus), NULL, "Pin the I/O threads", .unset = "inherited",
     .live = true},
    {"spinner-cpus", FLAG_CPUS, AT(spinner_cpus), NULL, "Pin the spinners", .unset = "inherited",
     .live = true},
    {"no-force-switch", FLAG_SWITCH, AT(no_force_switch), NULL,
     "A holder that drops the lock does not wait for another to take it",
     .field = "no_force_switch"},
    {"ticks", FLAG_COUNT, AT(ticks), "100", "Checkpoints between releases under the tick policy", 1,
     1000000000, .field = "ticks"},
    {"timer-slack", FLAG_DURATION, AT(timer_slack), "inherited",
     "How late the kernel may end a timed wait", 1, SECOND, .unset = "inherited",
     .field = "timer_slack_us"},
    {"request-work", FLAG_DURATION, AT(request_work), "0",
     "Computation per request, under the lock", 0, 60 * SECOND, .field = "request_work_us"},
    {"request-releases", FLAG_COUNT, AT(request_releases), "0",
     "Further brief releases per request", 0, 10000, .field = "request_releases"},
    {"socket-timeout", FLAG_DURATION, AT(socket_timeout), "none",
     "Poll before each recv and send, as CPython does, and close idle peers", MS, DAY,
     .unset = "none", .field = "socket_timeout_us"},
    {"spinner-hold", FLAG_DURATION, AT(spinner_hold), "0",
     "How long a spinner runs with no checkpoint, like a long C call", 0, 60 * SECOND,
     .field = "spinner_hold_us"},
    {"chatty-spinners", FLAG_COUNT, AT(chatty_spinners), "0",
     "Further spinners that release for an instant, to pass as I/O-bound", 0, MAX_SPINNERS,
     .field = "chatty_spinners", .live = true},
    {"chatty-period", FLAG_DURATION, AT(chatty_period), "1ms",
     "How long a chatty spinner computes between releases", US, 60 * SECOND,
     .field = "chatty_period_us"},
    {0},
};

int settings_check(const struct settings *settings, struct error *error) {
  if (settings->spinners + settings->chatty_spinners > MAX_SPINNERS)
    return fail_with(error, "--spinners and --chatty-spinners add up to more than %d",
                     MAX_SPINNERS);
  return 0;
}

bool settings_have_io_share(const struct settings *settings) {
  return convoy_gil_policy_uses((size_t)settings->policy) & CONVOY_GIL_USES_IO_SHARE;
}

/* "a, b or c" */
static struct text policies_that_use(unsigned setting) {
  struct text others = NO_TEXT;
  const char *last = "";
  for (size_t i = 0; convoy_gil_policy_name(i); i++) {
    if (!(convoy_gil_policy_uses(i) & setting))
      continue;
    text_add(&others, ", ", "%s", last);
    last = convoy_gil_policy_name(i);
  }
  text_add(&others, " or ", "%s", last);
  return others;
}

struct text settings_why_unused(const struct settings *settings, const struct flag *flag) {
  static const struct {
    size_t offset;
    unsigned setting;
  } of_policies[] = {{AT(interval), CONVOY_GIL_USES_INTERVAL},
                     {AT(io_share), CONVOY_GIL_USES_IO_SHARE},
                     {AT(ticks), CONVOY_GIL_USES_TICKS},
                     {AT(no_force_switch), CONVOY_GIL_USES_FORCED_SWITCH}};
  unsigned uses = convoy_gil_policy_uses((size_t)settings->policy);
  for (size_t i = 0; i < COUNT_OF(of_policies); i++)
    if (flag->offset == of_policies[i].offset && !(uses & of_policies[i].setting))
      return text_of("unless the policy is %s", policies_that_use(of_policies[i].setting).s);
  if (flag->offset == AT(spinner_hold) && settings->spinner_mode == MODE_PROCESS)
    return text_of("on spinners that are processes");
  if (flag->offset == AT(chatty_period) && settings->chatty_spinners == 0)
    return text_of("without --chatty-spinners");
  return NO_TEXT;
}

json_t *setting_to_json(const struct flag *flag, int64_t value) {
  if (flag->kind == FLAG_CHOICE)
    return json_string(flag->choice((size_t)value));
  if (flag->kind == FLAG_SWITCH)
    return json_boolean(value);
  if (value == 0 && flag->unset)
    return json_null();
  if (flag->kind == FLAG_SHARE)
    return number_to_json((double)value / SHARE_WHOLE);
  return number_to_json((double)value / (flag->kind == FLAG_DURATION ? 1e3 : 1));
}

int setting_from_json(const struct flag *flag, const json_t *json, int64_t *value,
                      struct error *error) {
  if (flag->kind == FLAG_SWITCH && json_is_boolean(json)) {
    *value = json_is_true(json);
    return 0;
  }
  if (flag->kind == FLAG_CHOICE && json_is_string(json))
    return flag_parse(flag, json_string_value(json), value, error);
  if (flag->kind == FLAG_SWITCH || flag->kind == FLAG_CHOICE || !json_is_number(json))
    return fail_with(error, "a value of the wrong type");
  const char *unit = flag->kind == FLAG_DURATION ? "us" : "";
  return flag_parse(flag, text_of("%.15g%s", json_number_value(json), unit).s, value, error);
}
