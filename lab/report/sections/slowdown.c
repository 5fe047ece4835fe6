#include "lab/report/sections/slowdown.h"

#include "common/units.h"

#include <math.h>

/* Less of a request's time in waits than this, and they are not the story. */
#define WAITS_MATTER 0.5
#define RARE_WAITS 0.2 /* a request */

static struct text explain(const struct cell *cell) {
  double waits = cell->measures.waits_per_request;
  double wait_us = cell->measures.mean_wait_us;
  if (!(waits * wait_us > WAITS_MATTER * cell->measures.latency_us.mean))
    return NO_TEXT;
  if (waits < RARE_WAITS)
    return text_of(" One request in %s waits for the lock, for %s.", format_count(1 / waits).s,
                   format_micros(wait_us).s);
  return text_of(" A request waits for the lock %s times, %s each.", format_number(waits).s,
                 format_micros(wait_us).s);
}

/* For a sentence that has named the figure already. */
static struct text bare_speed(const struct cell *cell) {
  return cell_has_rate(cell) ? format_micros(cell->measures.latency_us.mean)
                             : format_number(cell->rps.median);
}

static void tell(const struct answer *answer, const struct comparison *comparison) {
  const struct cell *cell = comparison->cell;
  axis_set spinners = axes_of_computing();
  axis_set shown = answer->varying | axis_named("interval") | axis_named("placement") |
                   (cell_unusual(cell) & ~spinners);
  struct text setting = cell_describe(cell, shown & ~spinners);
  struct text load = cell_describe(cell, cell_unusual(cell) & spinners);
  if (!verdict_is_conclusion(comparison->verdict)) {
    page_text(answer->page, "%s: %s with %s, and %s with none. No conclusion: %s.", setting.s,
              answer_speed(cell).s, load.s, bare_speed(comparison->base).s,
              answer_obstacle(answer, comparison->verdict).s);
    return;
  }
  bool slower = comparison->verdict == VERDICT_SLOWER;
  if (slower && cell_has_flag(cell, CELL_BEHIND)) {
    page_text(answer->page, "%s: falls behind with %s, and answers %s a second.", setting.s, load.s,
              format_number(cell->rps.median).s);
    return;
  }
  struct spread factor =
      slower ? contrast_speed(comparison->base, cell) : contrast_speed(cell, comparison->base);
  page_text(answer->page, "%s: %s %s with %s%s, from %s to %s.%s", setting.s,
            isfinite(factor.median) ? format_ratio(factor.median).s : "far",
            verdict_name(comparison->verdict), load.s, answer_interval(factor, format_ratio).s,
            answer_speed(comparison->base).s, bare_speed(cell).s, explain(cell).s);
}

void answer_slowdown(const struct answer *answer) {
  size_t told = 0;
  for (size_t i = 0; i < answer->findings.count; i++) {
    const struct comparison *comparison = &answer->findings.comparisons[i];
    if (comparison->question == QUESTION_SLOWDOWN && comparison->cell->rps.median >= 0 &&
        comparison->base->rps.median >= 0) {
      if (told++ == 0)
        page_heading(answer->page, "The slowdown");
      tell(answer, comparison);
    }
  }
}
