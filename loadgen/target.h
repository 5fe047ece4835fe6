/* What to ask of an HTTP server, as a user writes it. */
#ifndef LOADGEN_TARGET_H
#define LOADGEN_TARGET_H

#include "common/address.h"
#include "common/flag.h"

struct http_target {
  const char *path; /* NULL for an echo */
  struct flag_texts headers;
};

extern const struct flag http_target_flags[];

bool is_url(const char *text);

/* The path points into `url`. */
int url_parse(const char *url, struct address *address, const char **path, struct error *error);

/* Each fails if its text would not stay in its place in a request. */
int http_check_path(const char *path, struct error *error);
int http_check_target(const struct http_target *target, struct error *error);

#endif
