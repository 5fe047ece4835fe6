/* The server under test, as a result describes it. */
#ifndef LAB_RESULT_SERVER_H
#define LAB_RESULT_SERVER_H

#include "common/json.h"
#include "loadgen/target.h"

enum server_kind { SERVER_UNKNOWN, SERVER_CONVOY, SERVER_PYTHON, SERVER_COMMAND };

/* It owns nothing, and may be copied. It points into the command line, or into its result. */
struct server_spec {
  struct text name;
  enum server_kind kind;
  const char *command;       /* an interpreter, or a template; "" for convoy-server */
  char policy[16];           /* the one that it has by nature; "" if that is not known */
  bool probe;                /* it runs under the probe */
  const char *web;           /* an interpreter serves HTTP with this module; or NULL */
  struct http_target http;   /* with no path if it echoes */
  struct http_target beside; /* a second load, with the same headers; with no path if none */
};

struct server_spec server_from_json(const json_t *json);

/* Its texts have to be UTF-8. */
json_t *server_to_json(const struct server_spec *server);

#endif
