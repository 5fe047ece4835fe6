/* What differs between an echo and HTTP. A request is a run of bytes, and replies come in order. */
#ifndef LOADGEN_PROTOCOL_H
#define LOADGEN_PROTOCOL_H

#include "loadgen/engine.h"

enum outcome {
  OUTCOME_GO_ON,
  OUTCOME_REDIAL, /* the server is done with this socket, and that is no fault */
  OUTCOME_FAULT
};

struct fault {
  enum load_fault kind;
  struct text why;
};

struct protocol {
  /* Fills in the load's `requests`, and its size if the protocol decides that. */
  void (*prepare)(struct load *load);
  /* The bytes from `at` to the end of its request, or some of them. */
  uv_buf_t (*bytes_at)(const struct connection *connection, struct position at);
  /* These come with the driver's mutex. The second is for the end of the stream, or a reset. */
  enum outcome (*receive)(struct connection *connection, const char *data, size_t length,
                          int64_t now, struct fault *fault);
  enum outcome (*end)(struct connection *connection, int err, int64_t now, struct fault *fault);
};

static inline void position_advance(struct position *at, size_t bytes, int64_t size) {
  for (at->offset += (int64_t)bytes; at->offset >= size; at->offset -= size)
    at->request++;
}

static inline enum outcome fault_of_loss(int err, struct fault *fault) {
  fault->kind = err == UV_EOF ? FAULT_CLOSED : FAULT_RESET;
  fault->why =
      text_of("connection lost: %s", err == UV_EOF ? "closed by the server" : uv_strerror(err));
  return OUTCOME_FAULT;
}

#endif
