/* Reports. Documents are laid out as a page of blocks, and a format renders the page. */
#ifndef LAB_REPORT_REPORT_H
#define LAB_REPORT_REPORT_H

#include "lab/report/layout.h"
#include "lab/result/result.h"

#define DEFAULT_KEEP_WORK "90%"
#define KEEP_WORK_HELP "The share of the spinners' work that the advice has to keep"
#define WHERE_HELP "Also name the code that makes threads wait, and the code that waits"
#define STALL_HELP "One wait of this length behind a holder that does not answer gives long-holds"
#define SHOW_ALL_HELP                                                                              \
  "List every process, thread and line of a run, and not only those that lost most"

const char *report_format_name(size_t index);

/* The format that a file name suggests, or -1. */
int64_t report_format_for(const char *path);

struct report_options {
  double keep_work; /* NaN for each result's own */
  bool shows_all;
};

int report_write(const struct report_input *inputs, size_t count, int64_t format,
                 struct report_options options, const char *path, struct error *error);

/* Writes the result of a run in the format that `path` suggests, or else as JSON. `trace` may be
 * NULL.
 */
int report_save_run(json_t *run, json_t *trace, bool shows_all, const char *path,
                    struct error *error);

/* For a terminal. */
void report_print(FILE *stream, struct report_input input, unsigned parts);

static inline struct report_input report_input_of(const char *name, const struct result *result) {
  return (struct report_input){name, result->document, result->cells};
}

#endif
