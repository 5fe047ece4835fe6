#include "lab/cmd/bench/distance.h"

#include "common/cpus.h"
#include "common/program.h"
#include "lab/measure/topology.h"

#include <math.h>
#include <stdatomic.h>

#define STROKES 200
#define LENGTH (5 * MS)

/* Relaxed throughout: the ball is all that passes between them. */
struct rally {
  _Atomic int ball; /* whose stroke it is, or OVER */
  int64_t fastest;  /* of the server's batches of strokes */
};

enum { SERVER, RETURNER, OVER };

static int await_ball(struct rally *rally, int other) {
  int ball;
  while ((ball = atomic_load_explicit(&rally->ball, memory_order_relaxed)) == other)
    continue;
  return ball;
}

static void *return_balls(void *arg) {
  struct rally *rally = arg;
  while (await_ball(rally, SERVER) != OVER)
    atomic_store_explicit(&rally->ball, SERVER, memory_order_relaxed);
  return NULL;
}

/* On a busy machine one stroke may take a time slice, so each checks a deadline of its own. */
static bool stroke(struct rally *rally, int64_t end) {
  atomic_store_explicit(&rally->ball, RETURNER, memory_order_relaxed);
  for (unsigned looks = 1; atomic_load_explicit(&rally->ball, memory_order_relaxed) != SERVER;)
    if (++looks % 4096 == 0 && clock_now() > end)
      return false;
  return true;
}

static void *serve(void *arg) {
  struct rally *rally = arg;
  int64_t end = clock_now() + LENGTH;
  for (int64_t start = clock_now(); start < end; start = clock_now()) {
    int strokes = 0;
    while (strokes < STROKES && stroke(rally, end))
      strokes++;
    if (strokes == STROKES)
      rally->fastest = min64(rally->fastest, clock_now() - start);
  }
  await_ball(rally, RETURNER);
  atomic_store_explicit(&rally->ball, OVER, memory_order_relaxed);
  return NULL;
}

double core_distance_ns(void) {
  struct rally rally = {SERVER, INT64_MAX};
  struct places places;
  struct error error;
  pthread_t returner;
  pthread_t server;
  if (topology_place(topology_here(), PLACEMENT_SPINNERS_APART, &places, &error) < 0 ||
      thread_start(&returner, &places.spinners, return_balls, &rally) != 0)
    return NAN;
  if (thread_start(&server, &places.io, serve, &rally) == 0)
    pthread_join(server, NULL);
  else
    rally.ball = OVER;
  pthread_join(returner, NULL);
  return rally.fastest == INT64_MAX ? NAN : (double)rally.fastest / (2 * STROKES);
}
