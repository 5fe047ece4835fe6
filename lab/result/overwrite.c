#include "lab/result/overwrite.h"

#include "common/outfile.h"
#include "common/program.h"
#include "lab/result/file.h"

#include <sys/stat.h>

/* A benchmark's row also has constants, such as a number of threads. What it measured is a spread.
 */
static bool has_median(json_t *value) {
  size_t i;
  const char *key;
  json_t *part;
  bool found = json_is_number(json_object_get(value, "median"));
  json_array_foreach(value, i, part)
    found = found || has_median(part);
  json_object_foreach(value, key, part)
    found = found || has_median(part);
  return found;
}

/* A command that failed before any thread had waited, as one does with a mistyped script, has shown
 * nothing of the program. */
static bool run_has_measurement(const json_t *run) {
  bool has_failed = field_number(run, "exit_status") > 0 || field_number(run, "signal") > 0;
  size_t i;
  const json_t *process;
  json_array_foreach(field_at(run, "processes"), i, process) {
    const json_t *threads = field_at(process, "threads");
    for (size_t j = 0; j < json_array_size(threads); j++)
      if (field_number(json_array_get(threads, j), has_failed ? "waits" : "elapsed_s") > 0)
        return true;
  }
  return false;
}

static bool has_measurement(const json_t *document) {
  if (document_is_trace(document))
    return json_array_size(field_at(document, "traceEvents")) > 0;
  if (document_is_run(document))
    return run_has_measurement(document);
  size_t i;
  const json_t *cell;
  json_array_foreach(field_at(document, "cells"), i, cell) {
    if (json_array_size(field_at(cell, "runs")) > 0)
      return true;
  }
  return has_median(field_at(document, "tables"));
}

bool overwrite_would_lose(const json_t *document, const char *path) {
  struct stat file;
  if (has_measurement(document) || outfile_is_stream(path) || stat(path, &file) != 0 ||
      file.st_size == 0)
    return false;
  struct error error;
  json_t *old = document_load(path, &error);
  bool is_loss = !old || has_measurement(old);
  json_decref(old);
  return is_loss;
}

void overwrite_tell(const char *path) {
  complain("nothing was measured, so %s stays as it was", path);
}

bool overwrite_is_refused(const json_t *document, const char *path) {
  bool is_loss = overwrite_would_lose(document, path);
  if (is_loss)
    overwrite_tell(path);
  return is_loss;
}
