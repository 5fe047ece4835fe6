/* The servers of a sweep, from its command line. */
#ifndef LAB_CMD_SWEEP_SERVERS_H
#define LAB_CMD_SWEEP_SERVERS_H

#include "lab/result/result.h"
#include "loadgen/target.h"

struct server_options {
  struct flag_texts pythons;
  struct flag_texts commands;
  struct flag_texts names;
  int64_t probe;
  struct http_target http;
};

extern const struct flag server_flags[];

/* Whether the options name any server. */
bool servers_are_named(const struct server_options *options);

/* Adds them to a new plan. Under HTTP they replace convoy-server, which speaks none. Exits with a
 * message if the options do not go together. */
void servers_add(struct result *plan, const struct server_options *options);

#endif
