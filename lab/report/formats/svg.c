#include "lab/report/formats/svg.h"

#include "lab/assets.h"
#include "lab/report/charts/figure.h"

#include <string.h>

#define MARGIN 12.0
#define TITLE_HEIGHT 28.0
#define DISPLAY_SCALE 1.5

/* Returns the height used. With `out` NULL it only measures. */
static double stack(FILE *out, const json_t *blocks) {
  const char *kind = NULL;
  double y = MARGIN;
  for (size_t i = 0; i < json_array_size(blocks); i++) {
    const json_t *figure = field_at(json_array_get(blocks, i), "figure");
    if (!figure || (kind && strcmp(kind, field_text(figure, "kind")) != 0))
      continue;
    kind = field_text(figure, "kind");
    if (out) {
      figure_text(&(struct figure){out}, MARGIN, y + 14, "strong", field_text(figure, "title"),
                  FIGURE_WIDTH);
      fprintf(out, "<g transform=\"translate(%.0f %.0f)\">\n%s</g>\n", MARGIN, y + TITLE_HEIGHT,
              field_text(figure, "svg"));
    }
    y += TITLE_HEIGHT + field_number(figure, "height") + MARGIN;
  }
  return y;
}

void render_svg(FILE *out, const struct page *page) {
  double width = FIGURE_WIDTH + 2 * MARGIN;
  double height = stack(NULL, page->blocks);
  fprintf(out,
          "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %.0f %.0f\" width=\"%.0f\" "
          "height=\"%.0f\">\n<style>\n%s</style>\n<rect width=\"100%%\" height=\"100%%\" "
          "class=\"paper\"/>\n",
          width, height, width * DISPLAY_SCALE, height * DISPLAY_SCALE, asset_chart_css);
  stack(out, page->blocks);
  fputs("</svg>\n", out);
}
