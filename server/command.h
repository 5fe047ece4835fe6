/* Control commands: a line in, a JSON object out. */
#ifndef SERVER_COMMAND_H
#define SERVER_COMMAND_H

#include "server/state.h"

#define MAX_COMMAND_BYTES 4096

enum verb { VERB_STATS, VERB_SET, VERB_MARK, VERB_PRINT, VERB_LANES };

struct command {
  enum verb verb;
  const struct flag *setting; /* set */
  const char *value;          /* set; points into the line */
  int64_t window, columns;    /* lanes */
};

/* Cuts `line` up in place. */
int command_parse(char *line, struct command *command, struct error *error);

/* The reply has "ok", and "error" if that is false. */
json_t *command_answer(struct server *server, char *line);
json_t *command_refusal(const char *reason);

#endif
