/* Command lines: tables of flags, turned into argp. */
#ifndef COMMON_CLI_H
#define COMMON_CLI_H

#include "common/flag.h"

#define CLI_MAX_FLAGS 48

struct cli_group {
  const struct flag *flags;
  void *options;
};

/* For --help: a heading that stands before a flag. A list of them ends with no title. */
struct cli_heading {
  const char *title;
  const char *flag;
};

/* Likewise: names, after the flags, and what each means. */
struct cli_glossary {
  const char *title;
  const char *(*name)(size_t index); /* NULL past the last */
  const char *(*meaning)(size_t index);
};

struct cli {
  const char *operands; /* as in the usage line */
  const char *about;    /* what follows a \v comes after the options */
  struct cli_group groups[5];
  size_t max_operands;
  bool in_order; /* the first operand ends the options, as for a command to run */
  const struct cli_heading *headings; /* or NULL, like the next */
  const struct cli_glossary *glossaries;

  /* Set by cli_parse. */
  char **operand;
  size_t operand_count;
  const struct flag *given[CLI_MAX_FLAGS]; /* each flag that was, once */
  size_t given_count;
};

/* Applies the defaults and then the arguments. Exits after --help, --version or bad usage. */
void cli_parse(struct cli *cli, int argc, char **argv);

/* Whether the flag was on the command line, even with its default for a value. */
bool cli_has(const struct cli *cli, const char *name);

/* The first operand, as a process id. Exits if it is none. */
int cli_pid(const struct cli *cli);

/* Warns that the flag changes nothing, if it was given. `when` completes "has no effect". */
void cli_warn_unused(const struct cli *cli, const char *name, const char *when);

#endif
