/* Every request is the same text. A reply counts once its last byte is in, if its status is below
 * 400; one with a worse status is an error, and the connection goes on. A broken reply ends it.
 *
 * A server may close a socket after any reply, and one that stands idle. The connection then dials
 * again and sends what is unanswered, and the time for that is part of the latency. A
 * request that crossed with an unannounced close cannot be told from one that was dropped, so those
 * are counted. */
#include "loadgen/http.h"

#include "common/program.h"
#include "loadgen/tally.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FIRST_FINAL_STATUS 200
#define FIRST_BAD_STATUS 400
#define IDLE_TIMEOUT_STATUS 408

static void add_default(FILE *request, const struct flag_texts *headers, const char *name,
                        const char *value) {
  for (size_t i = 0; i < headers->count; i++)
    if (strncasecmp(headers->items[i], name, strlen(name)) == 0)
      return;
  fprintf(request, "%s %s\r\n", name, value);
}

static const char *type_of(const char *file) {
  const char *dot = strrchr(file, '.');
  return dot && strcasecmp(dot, ".json") == 0 ? "application/json" : "application/octet-stream";
}

/* Some servers refuse a POST that does not say how long it is. */
static void add_body(FILE *request, const struct load_options *options) {
  const struct http_target *target = &options->http;
  struct text method = http_method(target);
  if (target->body_file)
    add_default(request, &target->headers, "Content-Type:", type_of(target->body_file));
  if (target->body_file || (strcmp(method.s, "GET") != 0 && strcmp(method.s, "HEAD") != 0))
    fprintf(request, "Content-Length: %zu\r\n", options->body.size);
  fputs("\r\n", request);
  if (options->body.size > 0)
    fwrite(options->body.bytes, 1, options->body.size, request);
}

static void prepare(struct load *load) {
  const struct http_target *target = &load->options.http;
  const struct address *address = &load->options.address;
  char host[sizeof address->host + 16];
  snprintf(host, sizeof host, strchr(address->host, ':') ? "[%s]:%d" : "%s:%d", address->host,
           address->port);
  size_t size;
  FILE *request = must_open_memory(&load->requests, &size);
  fprintf(request, "%s %s%.*s HTTP/1.1\r\n", http_method(target).s, *target->path == '/' ? "" : "/",
          (int)strcspn(target->path, "#"), target->path);
  add_default(request, &target->headers, "Host:", host);
  add_default(request, &target->headers, "User-Agent:", "convoy/" PACKAGE_VERSION);
  for (size_t i = 0; i < target->headers.count; i++)
    fprintf(request, "%s\r\n", target->headers.items[i]);
  add_body(request, &load->options);
  if (fclose(request) != 0)
    abort();
  load->options.size = (int64_t)size;
}

static uv_buf_t bytes_at(const struct connection *connection, struct position at) {
  struct load *load = connection->driver->load;
  return (uv_buf_t){load->requests + at.offset, (size_t)(load->options.size - at.offset)};
}

static enum outcome broken(struct fault *fault, const char *why) {
  *fault = (struct fault){FAULT_BAD_REPLY, text_of("broken reply: %s", why)};
  return OUTCOME_FAULT;
}

static enum outcome take_reply(struct connection *connection, int64_t now, struct fault *fault) {
  const struct reply *reply = &connection->reply;
  if (reply->status < FIRST_FINAL_STATUS)
    return OUTCOME_GO_ON;
  if (connection->received.request == connection->issued)
    return reply->status == IDLE_TIMEOUT_STATUS ? OUTCOME_REDIAL
                                                : broken(fault, "it answers no request");
  connection->received.request++;
  connection->driver->status = reply->status;
  if (reply->status < FIRST_BAD_STATUS)
    connection_note_reply(connection, now);
  else
    connection_note_fault(connection, FAULT_STATUS,
                          text_of("the server answered with status %d", reply->status).s);
  return reply->keeps_alive ? OUTCOME_GO_ON : OUTCOME_REDIAL;
}

static enum outcome receive(struct connection *connection, const char *data, size_t length,
                            int64_t now, struct fault *fault) {
  enum outcome outcome = OUTCOME_GO_ON;
  while (length > 0 && outcome == OUTCOME_GO_ON) {
    enum reply_state state = reply_read(&connection->reply, &data, &length);
    if (state == REPLY_BROKEN)
      return broken(fault, connection->reply.flaw);
    if (state == REPLY_WHOLE)
      outcome = take_reply(connection, now, fault);
  }
  return outcome;
}

static enum outcome end(struct connection *connection, int err, int64_t now, struct fault *fault) {
  struct reply *reply = &connection->reply;
  if (!reply->has_begun) {
    bool was_of_use = connection->received.request > connection->dialled_at_request;
    bool is_idle = connection->received.request == connection->issued;
    connection->driver->resent += was_of_use && !is_idle;
    return was_of_use || is_idle ? OUTCOME_REDIAL : fault_of_loss(err, fault);
  }
  if (err != UV_EOF)
    return fault_of_loss(err, fault);
  if (reply_end(reply) != REPLY_WHOLE)
    return broken(fault, "the server closed in the middle of it");
  return take_reply(connection, now, fault) == OUTCOME_FAULT ? OUTCOME_FAULT : OUTCOME_REDIAL;
}

const struct protocol protocol_http = {prepare, bytes_at, receive, end};
