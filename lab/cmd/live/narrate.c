#include "lab/cmd/live/narrate.h"

#include <math.h>

#define RARE_WAITS 0.05 /* a request */

/* Against a single spinner the asker has no rival. */
static struct text tell_who_wins(const struct view *view) {
  const struct settings *settings = &view->setup.settings;
  double won = view->run.measures.io_asker_won_share;
  if (settings->spinners + settings->chatty_spinners < 2 || isnan(won))
    return NO_TEXT;
  return text_of(" When it asks for a drop, it gets the lock %s of the time.",
                 format_percent(won).s);
}

struct text narrate(const struct view *view) {
  const struct settings *settings = &view->setup.settings;
  double waits = view->run.measures.waits_per_request;
  double wait_us = view->run.measures.mean_wait_us;
  double request_us = view->run.measures.latency_us.mean;
  double rps = view->run.rps;
  struct text line;

  if (isnan(rps))
    line = text_of("Measuring.");
  else if (view->run.throttled)
    line = text_of(
        "A CPU quota of %g is stopping the threads, so these figures show the quota as much "
        "as the lock.",
        view->quota);
  else if (!(rps > 0) || isnan(waits))
    line = text_of("No reply for %s: the echo thread is still queuing for the lock.",
                   format_duration((double)view->oldest_request).s);
  else if (waits >= RARE_WAITS)
    line = text_of(
        "A request waits for the lock %.1f times, %s each time: %s of the %s that it takes.%s",
        waits, format_micros(wait_us).s, format_percent(fmin(waits * wait_us / request_us, 1)).s,
        format_micros(request_us).s, tell_who_wins(view).s);
  else if (settings->spinners + settings->chatty_spinners == 0)
    line =
        text_of("Nobody else wants the lock, so a request takes %s.", format_micros(request_us).s);
  else if (waits == 0)
    line = text_of("No request waits for the lock, so only the CPUs are shared: one takes %s.",
                   format_micros(request_us).s);
  else
    line = text_of("The lock is mostly free when wanted: one request in %s waits for it, for %s.",
                   format_count(1 / waits).s, format_micros(wait_us).s);
  return line;
}
