#include "lab/report/sections/apply_line.h"

#include "lab/result/cell_axes.h"
#include "lab/result/template.h"

#include <ctype.h>
#include <string.h>

#define EXAMPLE_PORT 8000
#define LONGEST_COMMAND (TEXT_BYTES / 2)

static bool is_plain(const char *word) {
  for (const char *at = word; *at; at++)
    if (!isalnum((unsigned char)*at) && !strchr("_-+=:,./@%", *at))
      return false;
  return *word != '\0';
}

static struct text quote(const char *word) {
  if (is_plain(word))
    return text_of("%s", word);
  struct text quoted = text_of("'");
  for (const char *mark; (mark = strchr(word, '\'')); word = mark + 1)
    text_add(&quoted, "", "%.*s'\\''", (int)(mark - word), word);
  text_add(&quoted, "", "%s'", word);
  return quoted;
}

static struct text command_of(const struct server_spec *server, const struct cell *cell) {
  struct error error;
  unsigned uses;
  json_t *argv = server->kind == SERVER_COMMAND
                     ? template_expand(server->command, &cell->setup, EXAMPLE_PORT, &uses, &error)
                     : NULL;
  struct text command = NO_TEXT;
  bool is_faithful = argv != NULL;
  for (size_t i = 0; i < json_array_size(argv); i++) {
    const char *word = json_string_value(json_array_get(argv, i));
    is_faithful &= strcmp(text_of("%s", word).s, word) == 0;
    text_add(&command, " ", "%s", quote(word).s);
  }
  json_decref(argv);
  return is_faithful && strlen(command.s) < LONGEST_COMMAND ? command : text_of("COMMAND");
}

struct text apply_line(const struct result *result, const struct cell *cell) {
  static const char *const applied[] = {"policy", "interval"};
  const struct server_spec server = result_server_of(result, cell);
  struct text line = NO_TEXT;
  double core = field_number(result->document, "machine.core_a");
  if (core >= 0 && (cell_has_placement(cell, PLACEMENT_SERVER_ONE_CPU) ||
                    cell_has_placement(cell, PLACEMENT_ALL_ONE_CPU)))
    line = text_of("taskset -c %.0f", core);
  text_add(&line, " ", "convoy run");
  for (size_t i = 0; i < COUNT_OF(applied); i++) {
    const struct flag *axis = axis_find(applied[i]);
    text_add(&line, " ", "--%s %s", axis->name, flag_format(axis, flag_get(axis, &cell->setup)).s);
  }
  if (cell_knows(cell, "io-share") && cell_has_policy(cell, "lend"))
    text_add(&line, " ", "--io-share %s",
             units_exact(QUANTITY_SHARE, cell->setup.settings.io_share).s);
  text_add(&line, " ", "-- %s", command_of(&server, cell).s);
  return line;
}
