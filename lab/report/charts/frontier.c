#include "lab/report/charts/frontier.h"

#include "common/program.h"
#include "lab/result/findings.h"

#include <math.h>
#include <stdlib.h>

#define MOST_NAMES 24
#define TEXT_HEIGHT 11.0
#define MARKER_RADIUS 5.0

/* Less is better. RPS rises up the page, and so does latency. */
static double slowness(const struct spot *spot) {
  return cell_has_rate(spot->cell) ? -spot->y : spot->y;
}

static int from_the_right(const void *a, const void *b) {
  const struct spot *first = a;
  const struct spot *second = b;
  return first->x != second->x
             ? (first->x < second->x) - (first->x > second->x)
             : (slowness(first) > slowness(second)) - (slowness(first) < slowness(second));
}

static bool are_alternatives(const struct spot *a, const struct spot *b) {
  return (cell_differences(a->cell, b->cell) & ~findings_choices()) == 0;
}

void frontier_draw(struct figure *figure, struct spot *spots, size_t count) {
  qsort(spots, count, sizeof *spots, from_the_right);
  for (const struct spot *spot = spots; spot < spots + count; spot++) {
    const struct spot *fastest = NULL; /* of those with more work */
    for (const struct spot *other = spots; other < spot; other++)
      if (are_alternatives(spot, other) && (!fastest || slowness(other) < slowness(fastest)))
        fastest = other;
    if (fastest && slowness(spot) < slowness(fastest))
      figure_line(figure, fastest->x, fastest->y, spot->x, spot->y, "frontier");
  }
}

/* lend is named by its share, where that varies. Its interval then matters little. */
static struct text name_of(const struct cell *cell, axis_set axes) {
  axis_set share = axes & axis_named("io-share");
  if (!share || !cell_has_policy(cell, "lend"))
    return cell_describe(cell, axes);
  struct text name = cell_value(cell, axis_index(share));
  axis_set others = axes & cell_unusual(cell) & ~share;
  if (others)
    text_add(&name, ", ", "%s", cell_describe(cell, others).s);
  return name;
}

struct area {
  double x, y, width, height; /* the middle, and the size */
};

static bool is_clear(const struct area *area, const struct area *taken, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (2 * fabs(area->x - taken[i].x) < area->width + taken[i].width &&
        2 * fabs(area->y - taken[i].y) < area->height + taken[i].height)
      return false;
  return true;
}

void frontier_name(struct figure *figure, const struct spot *spots, size_t count, axis_set axes,
                   double left, double right) {
  static const int sides[][2] = {{1, 0},  {0, -1}, {-1, 0},  {0, 1},
                                 {1, -1}, {-1, 1}, {-1, -1}, {1, 1}};
  struct area taken[2 * MOST_NAMES];
  size_t used = 0;
  if (count > MOST_NAMES || axes == 0)
    return;
  for (size_t i = 0; i < count; i++)
    taken[used++] = (struct area){spots[i].x, spots[i].y, 2 * MARKER_RADIUS, 2 * MARKER_RADIUS};
  for (size_t i = 0; i < count; i++) {
    struct text name = name_of(spots[i].cell, axes);
    double width = figure_text_width(name.s);
    for (size_t side = 0; side < COUNT_OF(sides); side++) {
      struct area area = {spots[i].x + sides[side][0] * (MARKER_RADIUS + 2 + width / 2),
                          spots[i].y + sides[side][1] * (MARKER_RADIUS + 2 + TEXT_HEIGHT / 2),
                          width, TEXT_HEIGHT};
      if (area.x - width / 2 < left || area.x + width / 2 > right || area.y < TEXT_HEIGHT / 2 ||
          !is_clear(&area, taken, used))
        continue;
      figure_text(figure, area.x, area.y + TEXT_HEIGHT / 2 - 1, "halo middle", name.s, width + 1);
      taken[used++] = area;
      break;
    }
  }
}
