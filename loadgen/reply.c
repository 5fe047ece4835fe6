#include "loadgen/reply.h"

static int on_begin(http_parser *parser) {
  struct reply *reply = parser->data;
  reply->has_begun = true;
  return 0;
}

/* Returns whether there is no body, whatever the headers say. */
static int on_headers(http_parser *parser) {
  return parser->status_code < HTTP_STATUS_OK || parser->status_code == HTTP_STATUS_NO_CONTENT ||
         parser->status_code == HTTP_STATUS_NOT_MODIFIED;
}

static int on_complete(http_parser *parser) {
  struct reply *reply = parser->data;
  reply->has_begun = false;
  reply->is_whole = true;
  reply->status = (int)parser->status_code;
  reply->keeps_alive = http_should_keep_alive(parser);
  http_parser_pause(parser, true);
  return 0;
}

void reply_reset(struct reply *reply) {
  *reply = (struct reply){0};
  http_parser_init(&reply->parser, HTTP_RESPONSE);
  reply->parser.data = reply;
}

enum reply_state reply_read(struct reply *reply, const char **data, size_t *length) {
  static const http_parser_settings settings = {.on_message_begin = on_begin,
                                                .on_headers_complete = on_headers,
                                                .on_message_complete = on_complete};
  reply->is_whole = false;
  size_t used = http_parser_execute(&reply->parser, &settings, *data, *length);
  enum http_errno err = HTTP_PARSER_ERRNO(&reply->parser);
  if (err != HPE_OK && err != HPE_PAUSED) {
    reply->flaw = err == HPE_INVALID_CONSTANT ? "it is not HTTP" : http_errno_description(err);
    return REPLY_BROKEN;
  }
  if (reply->is_whole && reply->status == HTTP_STATUS_SWITCHING_PROTOCOLS) {
    reply->flaw = "it switches to another protocol";
    return REPLY_BROKEN;
  }
  http_parser_pause(&reply->parser, false);
  *data += used;
  *length -= used;
  return reply->is_whole ? REPLY_WHOLE : REPLY_PARTIAL;
}

enum reply_state reply_end(struct reply *reply) {
  return reply_read(reply, &(const char *){""}, &(size_t){0});
}
