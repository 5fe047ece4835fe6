/* convoy-client: one blocking connection, one byte back and forth, one line a second.
 *
 * A thread plays ping-pong and the main thread prints, so a line appears on time even while a
 * reply is overdue. */
#include "common/address.h"
#include "common/cli.h"
#include "common/cpus.h"
#include "common/program.h"
#include "common/suspension.h"

#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#define RECONNECT_EVERY (100 * MS)

struct client {
  int64_t duration;
  struct address address;
  int fd;
  _Atomic int64_t requests;
  atomic_bool failed;
};

static const struct flag flags[] = {
    {"duration", FLAG_DURATION, offsetof(struct client, duration), "forever",
     "Stop after this long", MS, 365 * DAY, .unset = "forever", .letter = 'd'},
    {0},
};

static const char about[] =
    "Sends one byte to an echo server and waits for it, over and over, and prints the rate once a "
    "second. It reconnects when the server restarts.\v"
    "The default address is " DEFAULT_HOST ":" DEFAULT_PORT ".\n\n"
    "Examples:\n"
    "  convoy-client\n"
    "  convoy-client localhost:4000 --duration 10s";

/* Returns when the connection is lost, or the echo is wrong. */
static void ping_pong(struct client *client) {
  for (unsigned char sent = 'a';; sent = sent == 'z' ? 'a' : sent + 1) {
    unsigned char reply[2];
    if (send(client->fd, &sent, 1, MSG_NOSIGNAL) != 1)
      return;
    ssize_t count = recv(client->fd, reply, sizeof reply, 0);
    if (count <= 0)
      return;
    if (count != 1 || reply[0] != sent) {
      complain("wrong byte from %s: sent 0x%02x, got 0x%02x%s", address_format(&client->address).s,
               sent, reply[0], count > 1 ? " and more" : "");
      client->failed = true;
      return;
    }
    atomic_fetch_add_explicit(&client->requests, 1, memory_order_relaxed); /* only a count */
  }
}

static void *keep_playing(void *arg) {
  struct client *client = arg;
  struct endpoint endpoint;
  struct error error;
  for (int64_t at_last_loss = -1;; at_last_loss = client->requests) {
    ping_pong(client);
    close(client->fd);
    if (client->failed)
      return NULL;
    if (client->requests != at_last_loss)
      complain("lost the connection to %s; reconnecting", address_format(&client->address).s);
    do {
      if (!sleep_until(clock_now() + RECONNECT_EVERY))
        return NULL;
      client->fd = address_connect(&client->address, &endpoint, &error);
    } while (client->fd < 0);
  }
}

static void print_rates(struct client *client) {
  int64_t last = clock_now();
  int64_t end = client->duration > 0 ? last + client->duration : INT64_MAX;
  int64_t counted = 0;
  for (int64_t due = last; due < end && !ferror(stdout);) {
    due = min64(max64(due, last - SECOND / 2) + SECOND, end); /* no burst of lines after a Ctrl-Z */
    unsigned before = suspensions();
    if (!sleep_until(due) || client->failed)
      return;
    int64_t now = clock_now();
    int64_t requests = client->requests;
    if (suspensions() != before)
      complain("suspended, so there is no rate for that time");
    else
      printf("%.0f reqs/sec\n", (double)(requests - counted) / to_seconds(now - last));
    fflush(stdout);
    counted = requests;
    last = now;
  }
}

int main(int argc, char **argv) {
  static struct client client;
  struct endpoint endpoint;
  struct error error;

  program_start();
  struct cli cli = {"[HOST:PORT]", about, {{flags, &client}}, .max_operands = 1};
  cli_parse(&cli, argc, argv);
  if (address_parse(cli.operand_count ? cli.operand[0] : "", &client.address, &error) < 0)
    usage_error("%s", error.text);
  client.fd = address_connect(&client.address, &endpoint, &error);
  if (client.fd < 0)
    return report_failure(&error);

  interrupt_catch();
  pthread_t thread;
  int err = thread_start(&thread, cpus_allowed(), keep_playing, &client);
  if (err) {
    complain("cannot start a thread: %s", strerror(err));
    return EXIT_FAILED;
  }
  pthread_detach(thread);
  print_rates(&client);
  return program_finish(client.failed ? EXIT_FAILED : EXIT_DONE);
}
