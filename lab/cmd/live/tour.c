#include "lab/cmd/live/tour.h"

#include "lab/measure/topology.h"

/* The captions say what to look at. The figures are left to the screen. The first steps have the
 * server on one CPU, the one placement in which more spinners are slower whatever the host does. */
static const struct {
  const char *policy, *spinners, *interval;
  const char *placement;
  bool is_the_point; /* without that placement the step is not shown; else one core stands in */
  int64_t zoom;
  const char *caption;
} steps[] = {
    {"cpython", "0", "5ms", "server-one-cpu", false, 25 * MS,
     "The baseline: an echo server and one client. Its thread releases the GIL around each recv "
     "and send."},
    {"cpython", "1", "5ms", "server-one-cpu", false, 25 * MS,
     "One spinner. It takes the released lock, and the echo thread waits out the switch interval "
     "before it may ask for it back."},
    {"cpython", "4", "5ms", "server-one-cpu", false, 100 * MS,
     "More spinners. There is no queue, so even when the echo thread has asked for the drop, any "
     "of them may get the lock."},
    {"cpython", "1", "10us", "server-one-cpu", false, MS,
     "A shorter interval shortens each wait. The price is in switches: watch the spinner's work."},
    {"cpython", "1", "5ms", "all-one-cpu", true, 25 * MS,
     "The client on the server's CPU too, as no real one is. Now the spinner is often not running "
     "when the lock is free."},
    {"cpython", "1", "5ms", "spinners-apart", true, 25 * MS,
     "The client stays, and the spinner gets a core of its own. That is no cure: it takes the lock "
     "whenever it wakes in time."},
    {"priority", "1", "5ms", "spinners-apart", false, 200 * US,
     "priority: the echo thread preempts the spinner at once. Each hand-over is a sleep and a "
     "wake-up, which the spinner pays for."},
    {"lend", "1", "5ms", "spinners-apart", false, 200 * US,
     "lend: the spinner lends the lock for a moment and keeps its turn. Nobody sleeps. Same "
     "spinner, same interval."},
    {"cpython", "1", "5ms", "spinners-apart", false, 25 * MS,
     "So far that was a model in C. This is a real, unmodified Python, with the probe watching its "
     "GIL: the same cliff."},
    {"lend", "1", "5ms", "spinners-apart", false, 200 * US,
     "The same Python and the same cure. For a program of your own: convoy run --policy lend -- "
     "python3 app.py"},
};

#define PYTHON_STEPS 2 /* the last ones */

size_t tour_length(bool has_python) {
  return COUNT_OF(steps) - (has_python ? 0 : PYTHON_STEPS);
}

struct tour_stop tour_stop(size_t index, bool has_python, const struct setup *base) {
  struct tour_stop stop = {*base, steps[index].zoom, .is_python = index >= tour_length(false)};
  setup_set(&stop.setup, "policy", steps[index].policy);
  setup_set(&stop.setup, "spinners", steps[index].spinners);
  setup_set(&stop.setup, "interval", steps[index].interval);
  setup_set(&stop.setup, "spinner-mode", "thread");
  setup_set(&stop.setup, "placement", steps[index].placement);

  struct places places;
  struct error why;
  bool placed = topology_place(topology_here(), stop.setup.placement, &places, &why) == 0;
  if (!placed)
    stop.setup.placement = PLACEMENT_ALL_ONE_CPU;
  bool possible = placed || !steps[index].is_the_point;
  stop.caption = text_of("%zu/%zu  %s%s", index + 1, tour_length(has_python),
                         possible ? "" : "Not shown: ", possible ? steps[index].caption : why.text);
  return stop;
}
