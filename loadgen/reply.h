/* Finds where each HTTP reply ends. The parsing is llhttp's. */
#ifndef LOADGEN_REPLY_H
#define LOADGEN_REPLY_H

#include <llhttp.h>
#include <stdbool.h>
#include <stddef.h>

enum reply_state { REPLY_PARTIAL, REPLY_WHOLE, REPLY_BROKEN };

struct reply {
  llhttp_t parser;
  bool is_to_head; /* so it has no body */
  bool has_begun;  /* and is not yet whole */

  int status; /* of a whole one, like the next */
  bool keeps_alive;
  const char *flaw; /* of a broken one */
};

/* For each new socket. */
void reply_reset(struct reply *reply, bool is_to_head);

/* Takes bytes from the front of `data`, up to the end of one reply. */
enum reply_state reply_read(struct reply *reply, const char **data, size_t *length);

/* The stream has ended, which is how some replies do. */
enum reply_state reply_end(struct reply *reply);

#endif
