#include "lab/cmd/block/command.h"

#include "common/program.h"
#include "diagnosis/window.h"
#include "lab/cmd/block/follow.h"
#include "lab/diagnose/summary.h"
#include "lab/report/report.h"
#include "lab/result/overwrite.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static struct roster roster;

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

/* `inspector` has followed the block, or is NULL. */
static json_t *describe(struct snapshot window, const json_t *about, struct inspector *inspector) {
  struct judged_process process = {window};
  struct judgement whole = {DIAGNOSIS_UNOBSERVED, .reason = field_text(about, "reason")};
  roster.began = window.started_at;
  roster.least_stall = DEFAULT_STALL;
  process.code.obstacle = *field_text(about, "no_lines") ? field_text(about, "no_lines") : NULL;
  roster.has_stacks = inspector || process.code.obstacle;
  if (window.pid != 0) {
    if (inspector) {
      inspector_annotate(inspector, &process.snapshot);
      process.code = inspector_close(inspector, &process.snapshot);
    }
    name_threads(&process.snapshot, field_at(about, "names"));
    whole = process.judgement = diagnose(&process.snapshot, NULL, roster.least_stall);
    roster_add(&roster, process);
  }
  roster_close(&roster);
  json_t *document = summary_to_json(
      &(struct summary){"watch", &roster, whole, (char *[]){process.snapshot.command, NULL}});
  roster_free(&roster);
  return document;
}

static json_t *read_block(struct inspector *inspector) {
  size_t size;
  char *input = read_input(&size);
  size_t line = strcspn(input, "\n");
  json_t *about = json_loadb(input, line, 0, NULL);
  struct snapshot window = {0};
  if (!about || (line + 1 < size && !window_unpack(&window, input + line + 1, size - line - 1)))
    usage_error("this is for the module convoy of the same release");
  json_t *document = json_incref(field_at(about, "result"));
  if (document)
    snapshot_free(&window);
  else
    document = describe(window, about, inspector);
  json_decref(about);
  free(input);
  return document;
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
  static struct inspector inspector = {.codes = &roster.codes};
  bool follows = argc == FOLLOW_ARGUMENTS;
  if (follows && !follow_block(&inspector, argv + 1))
    return EXIT_DONE;
  json_t *document = read_block(follows ? &inspector : NULL);
  int status = tell(document, follows ? "-" : argv[1]);
  json_decref(document);
  return status;
}
