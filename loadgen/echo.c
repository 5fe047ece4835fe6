/* Every request is a stretch of one endless pseudo-random pattern, whose period is a prime. Each
 * starts one byte on from the last, and neighbouring bytes differ, so a stale reply is wrong in
 * every byte. */
#include "loadgen/echo.h"

#include "common/program.h"
#include "common/work.h"
#include "loadgen/tally.h"

#include <poll.h>
#include <string.h>

#define PERIOD 65521
#define PROBE '?'

/* Twice over, so that any stretch of a period is contiguous. */
static void prepare(struct load *load) {
  char *pattern = load->requests = must_allocate(2, PERIOD);
  uint64_t state = WORK_SEED;
  for (size_t i = 0; i < PERIOD; i++) {
    do {
      state = work_unit(state);
      pattern[i] = (char)state;
    } while (i > 0 &&
             (pattern[i] == pattern[i - 1] || (i == PERIOD - 1 && pattern[i] == pattern[0])));
  }
  memcpy(pattern + PERIOD, pattern, PERIOD);
}

static uv_buf_t bytes_at(const struct connection *connection, struct position at) {
  struct load *load = connection->driver->load;
  int64_t start = (connection->index * 7919 + at.request + at.offset) % PERIOD;
  return (uv_buf_t){load->requests + start, (size_t)min64(load->options.size - at.offset, PERIOD)};
}

static enum outcome receive(struct connection *connection, const char *data, size_t length,
                            int64_t now, struct fault *fault) {
  struct position *at = &connection->received;
  if (connection->probed && *data == PROBE) {
    data++;
    length--;
  }
  connection->probed = false;
  fault->kind = FAULT_WRONG_BYTE;
  while (length > 0) {
    if (at->request == connection->issued) {
      fault->why = text_of("wrong byte: got more than was sent");
      return OUTCOME_FAULT;
    }
    uv_buf_t expected = bytes_at(connection, *at);
    size_t count = length < expected.len ? length : expected.len;
    if (memcmp(data, expected.base, count) != 0) {
      size_t i = 0;
      while (data[i] == expected.base[i])
        i++;
      fault->why = text_of("wrong byte at offset %lld of request %lld: sent 0x%02x, got 0x%02x",
                           (long long)at->offset + (long long)i, (long long)at->request + 1,
                           expected.base[i] & 0xff, data[i] & 0xff);
      return OUTCOME_FAULT;
    }
    position_advance(at, count, connection->driver->load->options.size);
    if (at->offset == 0)
      connection_note_reply(connection, now);
    data += count;
    length -= count;
  }
  return OUTCOME_GO_ON;
}

static enum outcome end(struct connection *connection, int err, int64_t now, struct fault *fault) {
  (void)connection;
  (void)now;
  return fault_of_loss(err, fault);
}

void echo_probe(struct connection *connection, int64_t patience) {
  struct timespec limit = to_timespec(patience);
  connection->probed = send(connection->fd, &(char){PROBE}, 1, MSG_NOSIGNAL) == 1;
  ppoll(&(struct pollfd){.fd = connection->fd, .events = POLLIN}, 1, &limit, NULL);
}

const struct protocol protocol_echo = {prepare, bytes_at, receive, end};
