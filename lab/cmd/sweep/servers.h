/* The servers of a sweep, from its command line. */
#ifndef LAB_CMD_SWEEP_SERVERS_H
#define LAB_CMD_SWEEP_SERVERS_H

#include "lab/result/server.h"

struct server_options {
  struct flag_texts pythons;
  struct flag_texts commands;
  struct flag_texts names;
  int64_t probe;
  struct http_target http, beside;
};

/* Big: keep it off the stack. */
struct servers {
  struct server_spec at[1 + 2 * FLAG_MAX_REPEATS];
  size_t count;
};

extern const struct flag server_flags[];

/* Whether the options name any server. */
bool servers_are_named(const struct server_options *options);

/* convoy-server is the first, but speaks no HTTP and is then left out. Exits with a message if the
 * options do not go together. */
void servers_describe(struct servers *servers, const struct server_options *options);

#endif
