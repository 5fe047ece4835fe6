#include "loadgen/reply.h"

enum { SWITCHING_PROTOCOLS = 101, OK = 200, NO_CONTENT = 204, NOT_MODIFIED = 304 };

static int on_begin(llhttp_t *parser) {
  struct reply *reply = parser->data;
  reply->has_begun = true;
  return 0;
}

/* Returns whether there is no body, whatever the headers say. */
static int on_headers(llhttp_t *parser) {
  const struct reply *reply = parser->data;
  return reply->is_to_head || parser->status_code < OK || parser->status_code == NO_CONTENT ||
         parser->status_code == NOT_MODIFIED;
}

static int on_complete(llhttp_t *parser) {
  struct reply *reply = parser->data;
  reply->has_begun = false;

  reply->status = (int)parser->status_code;
  reply->keeps_alive = llhttp_should_keep_alive(parser);
  return HPE_PAUSED;
}

void reply_reset(struct reply *reply, bool is_to_head) {
  static const llhttp_settings_t settings = {.on_message_begin = on_begin,
                                             .on_headers_complete = on_headers,
                                             .on_message_complete = on_complete};
  *reply = (struct reply){.is_to_head = is_to_head};
  llhttp_init(&reply->parser, HTTP_RESPONSE, &settings);
  reply->parser.data = reply;
}

static enum reply_state state_after(struct reply *reply, llhttp_errno_t err) {
  if (err == HPE_PAUSED_UPGRADE || (err == HPE_PAUSED && reply->status == SWITCHING_PROTOCOLS))
    reply->flaw = "it switches to another protocol";
  else if (err == HPE_INVALID_CONSTANT)
    reply->flaw = "it is not HTTP";
  else if (err != HPE_OK && err != HPE_PAUSED)
    reply->flaw = llhttp_get_error_reason(&reply->parser);
  else
    return err == HPE_PAUSED ? REPLY_WHOLE : REPLY_PARTIAL;
  return REPLY_BROKEN;
}

enum reply_state reply_read(struct reply *reply, const char **data, size_t *length) {
  enum reply_state state = state_after(reply, llhttp_execute(&reply->parser, *data, *length));
  size_t used =
      state == REPLY_WHOLE ? (size_t)(llhttp_get_error_pos(&reply->parser) - *data) : *length;
  llhttp_resume(&reply->parser);
  *data += used;
  *length -= used;
  return state;
}

enum reply_state reply_end(struct reply *reply) {
  return state_after(reply, llhttp_finish(&reply->parser));
}
