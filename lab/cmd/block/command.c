#include "lab/cmd/block/command.h"

#include "common/program.h"
#include "diagnosis/window.h"
#include "lab/diagnose/summary.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static char *read_input(size_t *size) {
  char *bytes;
  char chunk[BUFSIZ];
  FILE *all = must_open_memory(&bytes, size);
  for (size_t length; (length = fread(chunk, 1, sizeof chunk, stdin)) > 0;)
    fwrite(chunk, 1, length, all);
  fclose(all);
  return bytes;
}

static void name_threads(struct snapshot *snapshot, const json_t *names) {
  for (size_t i = 0; i < snapshot->count; i++) {
    struct thread_snapshot *thread = &snapshot->threads[i];
    const char *name = field_text(names, text_of("%" PRId64, thread->tid).s);
    if (*name)
      memccpy(thread->name, name, '\0', sizeof thread->name);
  }
  snapshot_tidy(snapshot);
}

static json_t *describe(struct judged_process *process, bool was_seen, const json_t *about) {
  name_threads(&process->snapshot, field_at(about, "names"));
  process->judgement = diagnose(&process->snapshot, &(struct losses){{0}});
  const struct judgement unseen = {DIAGNOSIS_UNOBSERVED, .reason = field_text(about, "reason")};
  const struct probe_request request = {process->snapshot.lends ? "lend" : "cpython"};
  return summary_to_json(&(struct summary){.source = "watch",
                                           .processes = process,
                                           .count = was_seen,
                                           .whole = was_seen ? process->judgement : unseen,
                                           .request = &request,
                                           .command = (char *[]){process->snapshot.command, NULL}});
}

static int tell(json_t *document, const char *path) {
  struct error error;
  if (!path)
    report_print(stdout, (struct report_input){"", document}, REPORT_ALL);
  else if (overwrite_is_refused(document, path))
    return EXIT_FAILED;
  else if (report_save_run(document, NULL, false, path, &error) < 0)
    return report_failure(&error);
  return EXIT_DONE;
}

int block_main(int argc, char **argv) {
  size_t size;
  char *input = read_input(&size);
  size_t line = strcspn(input, "\n");
  json_t *about = json_loadb(input, line, 0, NULL);
  struct judged_process process = {0};
  bool was_seen = line + 1 < size;
  if (argc > 2 || !about ||
      (was_seen && !window_unpack(&process.snapshot, input + line + 1, size - line - 1)))
    usage_error("this is for the module convoy of the same release");
  json_t *document = describe(&process, was_seen, about);
  int status = tell(document, argv[1]);
  json_decref(document);
  json_decref(about);
  snapshot_free(&process.snapshot);
  free(input);
  return status;
}
