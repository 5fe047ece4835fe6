/* Command lines: tables of flags, turned into argp. */
#ifndef COMMON_CLI_H
#define COMMON_CLI_H

#include "common/flag.h"

struct cli_group {
  const struct flag *flags;
  void *options;
};

struct cli {
  const char *operands; /* as in the usage line */
  const char *about;    /* what follows a \v comes after the options */
  struct cli_group groups[3];
  size_t max_operands;

  /* Set by cli_parse. */
  char **operand;
  size_t operand_count;
  size_t flag_count;
};

/* Applies the defaults and then the arguments. Exits after --help, --version or bad usage. */
void cli_parse(struct cli *cli, int argc, char **argv);

#endif
