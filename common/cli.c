#include "common/cli.h"

#include "common/program.h"

#include <argp.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_KEY 0x100
#define MOST_LINES (CLI_MAX_FLAGS + 32) /* with headings and glossaries */

struct parser {
  struct cli *cli;
  size_t count, line_count;
  int group;
  struct argp_option lines[MOST_LINES + 1];
  struct {
    int key;
    const struct flag *flag;
    void *options;
    struct text help;
  } entries[CLI_MAX_FLAGS];
};

static const char *placeholder(const struct flag *flag) {
  static const char *const by_kind[] = {
      [FLAG_COUNT] = "N",     [FLAG_SIZE] = "SIZE",   [FLAG_DURATION] = "TIME",
      [FLAG_SHARE] = "SHARE", [FLAG_CHOICE] = "NAME", [FLAG_SWITCH] = NULL,
      [FLAG_TEXT] = "TEXT",   [FLAG_TEXTS] = "TEXT",  [FLAG_OUTPUT] = "FILE",
      [FLAG_CPUS] = "LIST"};
  return flag->placeholder ? flag->placeholder : by_kind[flag->kind];
}

/* A group for each keeps their order in --help. But among headings argp leaves a line between two
 * groups, so there each heading has one, and its flags go by the alphabet. */
static void add_line(struct parser *parser, struct argp_option line) {
  if (parser->line_count == MOST_LINES)
    abort();
  parser->group += !parser->cli->headings || !line.name;
  line.group = parser->group;
  parser->lines[parser->line_count++] = line;
}

static void add_glossaries(struct parser *parser) {
  const struct cli_glossary *glossary = parser->cli->glossaries;
  for (; glossary && glossary->title; glossary++) {
    add_line(parser, (struct argp_option){.doc = glossary->title});
    for (size_t i = 0; glossary->name(i); i++)
      add_line(parser, (struct argp_option){.name = glossary->name(i),
                                            .flags = OPTION_DOC | OPTION_NO_USAGE,
                                            .doc = glossary->meaning(i)});
  }
}

static void add_option(struct parser *parser, const struct flag *flag, void *options) {
  size_t i = parser->count++;
  if (i == CLI_MAX_FLAGS)
    abort();
  for (const struct cli_heading *heading = parser->cli->headings; heading && heading->title;
       heading++)
    if (strcmp(heading->flag, flag->name) == 0)
      add_line(parser, (struct argp_option){.doc = heading->title});
  parser->entries[i].key = flag->letter ? flag->letter : FIRST_KEY + (int)i;
  parser->entries[i].flag = flag;
  parser->entries[i].options = options;
  parser->entries[i].help = text_of(
      "%s%s%s", flag->help, flag->choice ? text_of(": %s", choice_list(flag->choice).s).s : "",
      flag->fallback ? text_of(" (default: %s)", flag->fallback).s : "");
  add_line(parser, (struct argp_option){.name = flag->name,
                                        .key = parser->entries[i].key,
                                        .arg = placeholder(flag),
                                        .doc = parser->entries[i].help.s});
}

static error_t on_argument(int key, char *text, struct argp_state *state) {
  struct parser *parser = state->input;
  struct cli *cli = parser->cli;
  if (key == ARGP_KEY_ARGS) {
    cli->operand = state->argv + state->next;
    cli->operand_count = (size_t)(state->argc - state->next);
    if (cli->operand_count > cli->max_operands)
      usage_error("unexpected argument '%s'; see --help", cli->operand[cli->max_operands]);
    return 0;
  }
  for (size_t i = 0; i < parser->count; i++) {
    if (parser->entries[i].key != key)
      continue;
    struct error error;
    if (flag_set(parser->entries[i].flag, parser->entries[i].options, text, &error) < 0)
      usage_error("--%s: %s", parser->entries[i].flag->name, error.text);
    if (!cli_has(cli, parser->entries[i].flag->name))
      cli->given[cli->given_count++] = parser->entries[i].flag;
    return 0;
  }
  return ARGP_ERR_UNKNOWN;
}

static void print_version(FILE *stream, struct argp_state *state) {
  (void)state;
  program_print_version(stream);
}

void cli_parse(struct cli *cli, int argc, char **argv) {
  struct parser parser = {.cli = cli};
  for (size_t i = 0; i < COUNT_OF(cli->groups) && cli->groups[i].flags; i++) {
    flags_set_defaults(cli->groups[i].flags, cli->groups[i].options);
    for (const struct flag *flag = cli->groups[i].flags; flag->name; flag++)
      add_option(&parser, flag, cli->groups[i].options);
  }
  add_glossaries(&parser);
  argp_err_exit_status = EXIT_USAGE;
  argp_program_version_hook = print_version;
  const struct argp argp = {
      .options = parser.lines, .parser = on_argument, .args_doc = cli->operands, .doc = cli->about};
  if (argp_parse(&argp, argc, argv, cli->in_order ? ARGP_IN_ORDER : 0, NULL, &parser) != 0)
    usage_error("cannot read the command line");
}

bool cli_has(const struct cli *cli, const char *name) {
  for (size_t i = 0; i < cli->given_count; i++)
    if (strcmp(cli->given[i]->name, name) == 0)
      return true;
  return false;
}

void cli_warn_unused(const struct cli *cli, const char *name, const char *when) {
  if (cli_has(cli, name))
    complain("--%s has no effect %s", name, when);
}

int cli_pid(const struct cli *cli) {
  if (cli->operand_count == 0)
    usage_error("name a process by its id, as in: %s 1234", program_invocation_short_name);
  const char *text = cli->operand[0];
  long long pid = strtoll(text, NULL, 10);
  if (text[strspn(text, "0123456789")] != '\0' || pid <= 0 || pid > INT32_MAX)
    usage_error("'%s' is no process id; pgrep -a python lists some",
                text_excerpt(text, QUOTED_BYTES).s);
  return (int)pid;
}
