#include "lab/cmd/top/screen.h"

#include "common/program.h"
#include "common/terminal.h"
#include "common/units.h"
#include "lab/cmd/top/code_panel.h"
#include "lab/screen/widgets.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MIN_COLUMNS 60
#define MIN_ROWS 16
#define GUTTER 6
#define NAME_COLUMNS 34 /* with the two ids */
#define NAME_BYTES 16
#define NAME_END 4
#define SHARE_COLUMNS 5

struct row {
  const struct snapshot *process;
  const struct thread_snapshot *thread;
};

static void draw_title(const struct observation *observation, const char *way, int width) {
  size_t lending;
  size_t probes = observation_count_probes(observation, &lending);
  struct text corner = text_of("%s", way);
  if (probes > 0)
    text_add(&corner, " | ", "lend %s",
             lending == 0        ? "off"
             : lending == probes ? "ON"
                                 : "partly on");
  struct text title = text_of("%d", (int)observation->root.pid);
  if (observation->root.is_stopped)
    text_add(&title, " ", "STOPPED");
  if (observation->count > 1)
    text_add(&title, " ", "and %zu more", observation->count - 1);
  int room = width - text_width(corner.s) - text_width(title.s) - 12;
  text_add(&title, " | ", "%s", text_excerpt(observation->command, (size_t)max64(room, 4)).s);
  widget_title(width, title.s, corner.s);
}

static const char *remedy_for(const struct snapshot *process) {
  if (process->is_sampled)
    return " convoy.lend() cures that.";
  return process->lends ? "" : " Press l to cure that.";
}

static struct text explain(const struct judged_process *process) {
  const struct judgement *judgement = &process->judgement;
  if (judgement->reason)
    return text_of("Process %" PRId64 ": %s.", process->snapshot.pid, judgement->reason);
  if (judgement->verdict == DIAGNOSIS_CONVOY)
    return text_of("Threads back from I/O wait out the switch interval, %s, behind one that "
                   "computes.%s",
                   format_duration((double)process->snapshot.interval).s,
                   remedy_for(&process->snapshot));
  if (judgement->verdict == DIAGNOSIS_LONG_HOLDS)
    return text_of("A thread keeps the GIL and ignores requests to drop it, as in a long C call or "
                   "a garbage collection.");
  if (judgement->verdict != DIAGNOSIS_CONTENTION &&
      10 * judgement->no_cpu_s > to_seconds((int64_t)process->snapshot.life_ns))
    return text_of(
        "Threads wait behind a holder that has no CPU, as on a busy machine or under a quota.");
  if (judgement->verdict != DIAGNOSIS_CONTENTION)
    return text_of("Waiting for the GIL costs little.");
  if (strcmp(judgement->lost_to, "hand-overs") == 0)
    return text_of("Threads release the GIL for microseconds, and lose their time in handing it "
                   "over.%s",
                   remedy_for(&process->snapshot));
  return text_of("There is no convoy. Threads with work to do take turns at the GIL, and only more "
                 "processes would help.");
}

/* Samples miss most short waits, so they give no such figure. */
static struct text describe_waits(const struct snapshot *process) {
  double waits = 0;
  for (size_t i = 0; i < process->count && !process->is_sampled; i++)
    waits += (double)process->threads[i].tally.lock.waits;
  if (waits == 0)
    return NO_TEXT;
  return text_of(". Mean wait: %s",
                 format_duration(losses_of(process).seconds[DIAGNOSIS_CONTENTION] * 1e9 / waits).s);
}

static void draw_verdict(const struct top_view *view, const struct judged_process *first,
                         struct box box) {
  enum diagnosis verdict = first->judgement.verdict;
  enum ink ink = verdict == DIAGNOSIS_NONE ? INK_GOOD : verdict < CAUSE_COUNT ? INK_BAD : INK_BOLD;
  int column = canvas_put(box.top, box.left, INK_BOLD, "Verdict: ");
  bool is_early = first->snapshot.life_ns < 2 * READING_PERIOD && verdict != DIAGNOSIS_UNOBSERVED;
  struct text causes = text_of("%s", diagnosis_name(verdict));
  if (first->judgement.cause_count > 1)
    text_add(&causes, " and ", "%s", diagnosis_name(first->judgement.causes[1].cause));
  if (is_early)
    canvas_put(box.top, column, INK_PLAIN, "measuring...");
  else
    canvas_put(box.top, canvas_put(box.top, column, ink, causes.s), INK_PLAIN,
               text_of(", over the last %.0f s%s", ceil((double)first->snapshot.life_ns / SECOND),
                       describe_waits(&first->snapshot).s)
                   .s);
  struct box below = {box.top + 1, box.left, box.height - 1, box.width};
  if (clock_now() < view->notice_until)
    canvas_paragraph(below, INK_ACCENT, view->notice.s);
  else if (!is_early)
    canvas_paragraph(below, INK_PLAIN, explain(first).s);
}

/* The mean of those from `first` on. A mark on any of them counts. */
static struct reading merge(const struct top_view *view, size_t first, size_t count) {
  struct reading merged = {0};
  count = (size_t)min64((int64_t)count, (int64_t)(view->readings - first));
  for (size_t i = first; i < first + count; i++) {
    const struct reading *reading = &view->minute[i % MINUTE_READINGS];
    merged.mark = reading->mark ? reading->mark : merged.mark;
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
      merged.rates.seconds[cause] += reading->rates.seconds[cause] / (double)count;
  }
  return merged;
}

#define OTHER_GLYPH canvas_glyph("\u2591", "'")

/* Under a load that takes all it can get, threads still wait after a cure. So the part that a cure
 * can remove is solid, and stands on the floor. */
static void draw_waiting(struct box plot, int column, const struct losses *rates, double top) {
  double needless = rates->seconds[DIAGNOSIS_CONVOY] + rates->seconds[DIAGNOSIS_LONG_HOLDS];
  int rows = (int)round(fmin(rates->seconds[DIAGNOSIS_CONTENTION] / top, 1) * plot.height);
  for (int row = 1; row <= rows; row++)
    canvas_put(plot.top + plot.height - row, column, INK_PLAIN, OTHER_GLYPH);
  bool shows = needless / top * plot.height * 8 >= 1;
  if (shows || rows == 0)
    widget_column(plot, column, needless / top, shows ? INK_BAD : INK_GOOD);
}

/* Its rows are the heading, the marks and the plot. Each column has the same readings for good. */
static void draw_chart(const struct top_view *view, struct box box) {
  const struct box marked = {box.top + 1, GUTTER, box.height - 1, box.width - GUTTER};
  const struct box plot = {box.top + 2, GUTTER, box.height - 2, marked.width};
  size_t each = (size_t)((MINUTE_READINGS + plot.width - 1) / plot.width);
  size_t oldest = (size_t)max64((int64_t)view->readings - MINUTE_READINGS, 0);
  size_t first = (oldest + each - 1) / each * each;
  double top = 1;
  for (size_t i = first; i < view->readings; i += each)
    top = fmax(top, ceil(merge(view, i, each).rates.seconds[DIAGNOSIS_CONTENTION] - 0.05));
  int column = canvas_put(box.top, 1, INK_BOLD, "Threads waiting, last minute");
  column = canvas_put(box.top, column + 2, INK_BAD, canvas_glyph("\u2588", "#"));
  column = canvas_put(box.top, column + 1, INK_PLAIN, "convoy, long holds");
  column = canvas_put(box.top, column + 2, INK_PLAIN, OTHER_GLYPH);
  canvas_put(box.top, column + 1, INK_PLAIN, "other");
  canvas_put(plot.top, 0, INK_PLAIN, text_of("%*.0f", GUTTER - 1, top).s);
  canvas_put(plot.top + plot.height - 1, GUTTER - 2, INK_PLAIN, "0");
  for (size_t i = first; i < view->readings; i += each) {
    const struct reading reading = merge(view, i, each);
    column = plot.left + (int)((i - first) / each);
    if (reading.mark)
      widget_mark(marked, column, reading.mark);
    draw_waiting(plot, column, &reading.rates, top);
  }
}

static uint64_t use_of(const struct row *row) {
  return row->thread->tally.lock.hold_ns + row->thread->tally.lock.wait_ns;
}

static int by_use(const void *a, const void *b) {
  return (use_of(a) < use_of(b)) - (use_of(a) > use_of(b));
}

static int by_id(const void *left, const void *right) {
  const struct row *a = left;
  const struct row *b = right;
  int64_t order = a->process->pid != b->process->pid ? a->process->pid - b->process->pid
                                                     : a->thread->tid - b->thread->tid;
  return (order > 0) - (order < 0);
}

static struct row *list_rows(const struct judged_process *processes, size_t count, size_t *total) {
  struct row *rows = NULL;
  *total = 0;
  for (size_t i = 0; i < count; i++) {
    const struct snapshot *process = &processes[i].snapshot;
    rows = must_resize(rows, *total + process->count, sizeof *rows);
    for (size_t j = 0; j < process->count; j++)
      rows[(*total)++] = (struct row){process, &process->threads[j]};
  }
  return rows;
}

static void draw_share(struct box box, uint64_t ns, const struct snapshot *process, enum ink ink) {
  double share = (double)ns / (double)max64((int64_t)process->life_ns, 1);
  canvas_put(box.top, box.left, INK_PLAIN, text_of("%3.0f%%", 100 * share).s);
  int length = (int)round(fmin(share, 1) * (box.width - SHARE_COLUMNS - 1));
  for (int i = 0; i < length; i++)
    canvas_put(box.top, box.left + SHARE_COLUMNS + i, ink, canvas_glyph("\u2587", "#"));
}

/* The threads of a pool differ at the end. */
static struct text shorten(const char *name) {
  const char *end = name + strlen(name) - NAME_END;
  if (strlen(name) <= NAME_BYTES)
    return text_of("%s", name);
  while ((*end & 0xc0) == 0x80)
    end++;
  return text_of("%s%s", text_excerpt(name, NAME_BYTES - NAME_END).s, end);
}

static void draw_row(const struct row *row, int top, int bar_width) {
  const struct thread_snapshot *thread = row->thread;
  const convoy_gil_counters_t *lock = &thread->tally.lock;
  bool is_needless = 2 * (thread->convoy_ns + thread->overdue_ns) > lock->wait_ns;
  struct text id = thread->tid != 0 ? text_of("%" PRId64, thread->tid) : NO_TEXT;
  canvas_put(top, 1, INK_PLAIN,
             text_of("%7" PRId64 " %7s %s", row->process->pid,
                     thread->tid == row->process->pid ? "main" : id.s, shorten(thread->name).s)
                 .s);
  draw_share((struct box){top, NAME_COLUMNS, 1, bar_width}, lock->hold_ns, row->process, INK_GOOD);
  draw_share((struct box){top, NAME_COLUMNS + bar_width, 1, bar_width}, lock->wait_ns, row->process,
             is_needless ? INK_BAD : INK_PLAIN);
}

/* The busiest, in the order of their ids, so that rows do not jump about. */
static void draw_threads(struct row *rows, size_t count, struct box box) {
  int bar_width = (box.width - NAME_COLUMNS) / 2;
  size_t shown = (int)count < box.height ? count : (size_t)box.height - 2;
  canvas_put(box.top, 1, INK_BOLD, "Process  Thread Name");
  canvas_put(box.top, NAME_COLUMNS, INK_BOLD, "Holding");
  canvas_put(box.top, NAME_COLUMNS + bar_width, INK_BOLD, "Waiting");
  if (count == 0) {
    canvas_put(box.top + 1, 1, INK_PLAIN, "No thread has been seen to take or release the GIL.");
    return;
  }
  qsort(rows, count, sizeof *rows, by_use);
  qsort(rows, shown, sizeof *rows, by_id);
  for (size_t i = 0; i < shown; i++)
    draw_row(&rows[i], box.top + 1 + (int)i, bar_width);
  if (shown < count)
    canvas_put(box.top + box.height - 1, 1, INK_PLAIN,
               text_of("and %s more", format_count((double)(count - shown)).s).s);
}

static void draw_all(const struct top_view *view, const struct judged_process *processes,
                     size_t count, struct box all) {
  size_t lending;
  bool can_lend = observation_count_probes(view->observation, &lending) > 0;
  const struct key_hint keys[] = {{can_lend ? "l" : NULL, lending > 0 ? "lend off" : "lend on"},
                                  {"q", "quit, with a summary"}};
  size_t sampled = 0;
  for (size_t i = 0; i < count; i++)
    sampled += processes[i].snapshot.is_sampled;
  draw_title(view->observation,
             sampled == 0                 ? "exact"
             : sampled < count            ? "partly sampled"
             : processes->sampled_because ? "probe closed: sampled"
                                          : "sampled from outside",
             all.width);
  draw_verdict(view, processes, (struct box){1, 1, 3, all.width - 2});

  size_t total;
  struct row *rows = list_rows(processes, count, &total);
  int left = all.height - widget_keys(all, keys, COUNT_OF(keys)) - 7;
  if (view->observation->roster.has_stacks) {
    int code = (int)min64(max64(left / 3, 2), CODE_PANEL_ROWS);
    left -= code + 1;
    code_panel_draw(view->observation, (struct box){7 + left, 1, code, all.width - 2});
  }
  int chart = (int)max64(left / 2, left > 7 ? 5 : 3);
  draw_chart(view, (struct box){5, 0, chart, all.width - 1});
  draw_threads(rows, total, (struct box){6 + chart, 0, left - chart, all.width - 1});
  free(rows);
}

void top_draw(const struct top_view *view) {
  size_t count;
  struct judged_process *processes = observation_lately(view->observation, &count);
  struct box all = canvas_begin_frame();
  int rows = MIN_ROWS + (view->observation->roster.has_stacks ? 2 : 0);
  if (all.width < MIN_COLUMNS || all.height < rows) {
    widget_message(text_of("Make the window at least %d by %d; q quits.", MIN_COLUMNS, rows).s);
  } else if (count == 0) {
    widget_message("It runs no Python at the moment; q quits.");
  } else {
    draw_all(view, processes, count, all);
    canvas_end_frame();
  }
  judged_free(processes, count);
}
