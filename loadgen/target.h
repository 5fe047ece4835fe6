/* What to ask of an HTTP server, as a user writes it. */
#ifndef LOADGEN_TARGET_H
#define LOADGEN_TARGET_H

#include "common/address.h"
#include "common/flag.h"

#define MAX_BODY_BYTES (64 << 20)

struct http_target {
  const char *path; /* NULL for an echo */
  struct flag_texts headers;
  const char *method;    /* NULL for GET, or for POST if there is a body */
  const char *body_file; /* or NULL */
  char body_hash[17];    /* of what that file has to hold; empty for anything */
};

struct http_body {
  char *bytes; /* to be freed */
  size_t size;
  char hash[17];
};

extern const struct flag http_target_flags[];

bool is_url(const char *text);

/* The path points into `url`. */
int url_parse(const char *url, struct address *address, const char **path, struct error *error);

/* Each fails if its text would not stay in its place in a request. */
int http_check_path(const char *path, struct error *error);
int http_check_method(const char *method, struct error *error);
int http_check_target(const struct http_target *target, struct error *error);

/* In capitals. */
struct text http_method(const struct http_target *target);

/* "GET /path" */
struct text http_describe(const struct http_target *target);

/* It is empty if the target has none. */
int http_read_body(const struct http_target *target, struct http_body *body, struct error *error);

#endif
