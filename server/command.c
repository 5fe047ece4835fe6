#include "server/command.h"

#include "server/server.h"
#include "server/stats.h"
#include "server/trace.h"

#include <string.h>

#define SPACES " \t\r"

static const char *verb_name(size_t index) {
  static const char *const names[] = {"stats", "set", "mark", "print", "lanes"};
  return index < COUNT_OF(names) ? names[index] : NULL;
}

static const char *live_name(size_t index) {
  for (const struct flag *flag = settings_flags; flag->name; flag++)
    if (flag->live && index-- == 0)
      return flag->name;
  return NULL;
}

/* Returns the next word, which is empty at the end, and leaves `*rest` at the one after. */
static char *take_word(char **rest) {
  char *word = *rest + strspn(*rest, SPACES);
  char *end = word + strcspn(word, SPACES);
  *rest = end + strspn(end, SPACES);
  *end = '\0';
  return word;
}

static int parse_set(char *rest, struct command *command, struct error *error) {
  const char *name = take_word(&rest);
  command->setting = flags_find(settings_flags, name);
  if (!command->setting || !command->setting->live)
    return fail_with(error, "cannot set '%s' while running; choose from %s",
                     text_excerpt(name, QUOTED_BYTES).s, choice_list(live_name).s);
  for (size_t length = strlen(rest); length > 0 && strchr(SPACES, rest[length - 1]); length--)
    rest[length - 1] = '\0';
  command->value = rest;
  return *rest ? 0 : fail_with(error, "%s: the value is missing", name);
}

static int parse_lanes(char *rest, struct command *command, struct error *error) {
  static const struct flag window = {"window", FLAG_DURATION, .min = US, .max = 60 * SECOND};
  static const struct flag columns = {"columns", FLAG_COUNT, .min = 1, .max = MAX_LANE_COLUMNS};
  const char *first = take_word(&rest);
  if (flag_parse(&window, first, &command->window, error) < 0 ||
      flag_parse(&columns, rest, &command->columns, error) < 0)
    return fail_with(error, "lanes WINDOW COLUMNS: %s", error->text);
  return 0;
}

int command_parse(char *line, struct command *command, struct error *error) {
  int64_t verb;
  if (choice_parse(verb_name, take_word(&line), &verb, error) < 0)
    return -1;
  *command = (struct command){.verb = (enum verb)verb};
  if (verb == VERB_SET)
    return parse_set(line, command, error);
  if (verb == VERB_LANES)
    return parse_lanes(line, command, error);
  return *line ? fail_with(error, "%s takes no argument", verb_name((size_t)verb)) : 0;
}

static json_t *run(struct server *server, const struct command *command, struct error *error) {
  switch (command->verb) {
  case VERB_MARK:
    return stats_mark(server);
  case VERB_STATS:
    return stats_collect(server);
  case VERB_SET:
    if (server_set(server, command->setting, command->value, error) == 0)
      return json_object();
    error_set(error, "%s: %s", command->setting->name, error->text);
    return NULL;
  case VERB_PRINT:
    error_set(error, "too many calls are pending");
    if (convoy_gil_post(server->gil, stats_print, server) < 0)
      return NULL;
    server_ring(server);
    return json_object();
  case VERB_LANES:
    if (server->trace_events > 0)
      return trace_lanes(server, command->window, (size_t)command->columns);
    error_set(error, "lanes need a server that was started with --trace");
    return NULL;
  }
  return NULL;
}

json_t *command_refusal(const char *reason) {
  return json_pack("{si sb so}", "format_version", FORMAT_VERSION, "ok", false, "error",
                   text_to_json(reason));
}

json_t *command_answer(struct server *server, char *line) {
  struct command command;
  struct error error = {"out of memory"};
  json_t *reply = command_parse(line, &command, &error) == 0 ? run(server, &command, &error) : NULL;
  if (!reply)
    return command_refusal(error.text);
  field_put_count(reply, "format_version", FORMAT_VERSION);
  json_object_set_new(reply, "ok", json_true());
  return reply;
}
