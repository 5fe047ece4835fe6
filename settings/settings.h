/* The settings of the server under test. The server has its flags, and the lab its axes, from this
 * table. */
#ifndef SETTINGS_SETTINGS_H
#define SETTINGS_SETTINGS_H

#include "common/cpus.h"
#include "common/flag.h"
#include "common/json.h"

#define MAX_SPINNERS 1024

#define DEFAULT_IO_SHARE "50%"
#define LEAST_IO_SHARE (SHARE_WHOLE / 100)
#define MOST_IO_SHARE (SHARE_WHOLE - LEAST_IO_SHARE)
#define IO_SHARE_HELP "Under lend, the most time that I/O threads get while a computing one waits"

enum spinner_mode { MODE_THREAD, MODE_INTERPRETER, MODE_PROCESS };

struct settings {
  int64_t policy;
  int64_t interval;
  int64_t io_share;
  int64_t spinners;
  int64_t spinner_mode;
  int64_t no_force_switch;
  int64_t ticks;
  int64_t timer_slack;
  int64_t request_work;
  int64_t request_releases;
  int64_t socket_timeout;
  int64_t spinner_hold;
  int64_t chatty_spinners;
  int64_t chatty_period;
  cpu_set_t cpus;
  cpu_set_t io_cpus;
  cpu_set_t spinner_cpus;
};

extern const struct flag settings_flags[];

const char *spinner_mode_name(size_t index);

/* Checks what no single flag can. */
int settings_check(const struct settings *settings, struct error *error);

bool settings_have_io_share(const struct settings *settings);

/* Empty if the setting plays a part. Otherwise the end of a sentence: "has no effect ...". */
struct text settings_why_unused(const struct settings *settings, const struct flag *flag);

/* The value of a flag that has a `field`, as JSON holds it. */
json_t *setting_to_json(const struct flag *flag, int64_t value);
int setting_from_json(const struct flag *flag, const json_t *json, int64_t *value,
                      struct error *error);

#endif
