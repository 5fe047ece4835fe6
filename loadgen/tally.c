#include "loadgen/tally.h"

int64_t connection_request_time(const struct connection *connection, int64_t request) {
  const struct load *load = connection->driver->load;
  const struct load_options *options = &load->options;
  if (options->rate == 0)
    return connection->issue_times[request % options->pipeline];
  int64_t slot = request * options->connections + connection->index;
  return load->started_at + slot / options->rate * SECOND +
         slot % options->rate * SECOND / options->rate;
}

void connection_note_reply(struct connection *connection, int64_t now) {
  histogram_record(&connection->driver->window.latency,
                   now - connection_request_time(connection, connection->received.request - 1));
}

void connection_note_fault(struct connection *connection, enum load_fault fault, const char *what) {
  struct driver *driver = connection->driver;
  driver->faults[fault]++;
  if (driver->first_error.text[0] == '\0')
    error_set(&driver->first_error, "%s: %s", address_format(&driver->load->options.address).s,
              what);
}
