#include "lab/live/tour.h"

#include "lab/run/topology.h"

/* The captions say what to look at. The figures are left to the screen. */
static const struct {
  const char *policy, *spinners, *interval;
  const char *placement; /* NULL for the steadiest */
  int64_t zoom;
  const char *caption;
} steps[] = {
    {"cpython", "0", "5ms", NULL, 25 * MS,
     "The baseline: an echo server and one client. Its thread releases the GIL around each recv "
     "and send."},
    {"cpython", "1", "5ms", NULL, 25 * MS,
     "One spinner. It takes the released lock, and the echo thread waits out the switch interval "
     "before it may ask for it back."},
    {"cpython", "4", "5ms", NULL, 100 * MS,
     "More spinners. There is no queue, so any of them may get the lock before the echo thread "
     "does."},
    {"cpython", "1", "10us", NULL, MS,
     "A shorter interval shortens each wait. The price is in switches: watch the spinner's work."},
    {"cpython", "1", "5ms", "server-one-cpu", 25 * MS,
     "Pinning the server to one CPU. The spinner still runs while the client, on another core, "
     "prepares its request."},
    {"cpython", "1", "5ms", "all-one-cpu", 25 * MS,
     "Pinning the client there too. Now the spinner is often not running when the lock is free, "
     "but all share one core."},
    {"priority", "1", "5ms", NULL, 200 * US,
     "priority: the echo thread preempts the spinner at once. Each hand-over is a sleep and a "
     "wake-up, which the spinner pays for."},
    {"lend", "1", "5ms", NULL, 200 * US,
     "lend: the spinner lends the lock for a moment and keeps its turn. Nobody sleeps. Same "
     "spinner, same interval."},
};

size_t tour_length(void) {
  return COUNT_OF(steps);
}

struct tour_stop tour_stop(size_t index, const struct setup *base) {
  struct tour_stop stop = {*base, steps[index].zoom};
  setup_set(&stop.setup, "policy", steps[index].policy);
  setup_set(&stop.setup, "spinners", steps[index].spinners);
  setup_set(&stop.setup, "interval", steps[index].interval);
  setup_set(&stop.setup, "spinner-mode", "thread");
  if (steps[index].placement)
    setup_set(&stop.setup, "placement", steps[index].placement);

  struct places places;
  struct error why;
  bool possible = !steps[index].placement ||
                  topology_place(topology_here(), stop.setup.placement, &places, &why) == 0;
  if (!possible || !steps[index].placement)
    stop.setup.placement = topology_steadiest_setup(topology_here()).placement;
  error_set(&stop.caption, "%zu/%zu  %s%s", index + 1, COUNT_OF(steps),
            possible ? "" : "Not shown: ", possible ? steps[index].caption : why.text);
  return stop;
}
