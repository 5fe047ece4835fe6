#include "lab/screen/widgets.h"

#include <math.h>
#include <string.h>

void widget_message(const char *text) {
  struct box all = canvas_begin_frame();
  canvas_paragraph((struct box){all.height / 3, 1, all.height, all.width - 2}, INK_BOLD, text);
  canvas_end_frame();
}

void widget_title(int width, const char *title, const char *corner) {
  for (int column = 0; column < width; column++)
    canvas_put(0, column, INK_BANNER, " ");
  canvas_put(0, 1, INK_BANNER, title);
  canvas_put(0, width - 1 - (int)strlen(corner), INK_BANNER, corner);
}

void widget_column(struct box box, int column, double share, enum ink ink) {
  static const char *const eighths[] = {"\u2581", "\u2582", "\u2583", "\u2584",
                                        "\u2585", "\u2586", "\u2587", "\u2588"};
  int height = (int)fmax(1, round(fmin(share, 1) * box.height * 8));
  for (int row = box.top + box.height - 1; height > 0; row--, height -= 8)
    canvas_put(row, column, ink,
               canvas_glyph(eighths[min64(height, 8) - 1], height >= 6   ? "#"
                                                           : height >= 3 ? ":"
                                                                         : "."));
}

void widget_mark(struct box box, int column, const char *label) {
  for (int row = box.top; row < box.top + box.height; row++)
    canvas_put(row, column, INK_ACCENT, canvas_glyph("\u2502", "|"));
  canvas_put(box.top, column + 1, INK_ACCENT, label);
}

/* With `top` below 0 it only measures. */
static int lay_out_keys(int top, int width, const struct key_hint *hints, size_t count) {
  int row = 0;
  int column = 1;
  for (const struct key_hint *hint = hints; hint < hints + count; hint++) {
    if (!hint->key)
      continue;
    int length = (int)(strlen(hint->key) + 1 + strlen(hint->meaning));
    if (column + length >= width) {
      row++;
      column = 1;
    }
    if (top >= 0)
      canvas_put(top + row, canvas_put(top + row, column, INK_ACCENT, hint->key) + 1, INK_PLAIN,
                 hint->meaning);
    column += length + 3;
  }
  return row + 1;
}

int widget_keys(struct box box, const struct key_hint *hints, size_t count) {
  int rows = lay_out_keys(-1, box.width, hints, count);
  return lay_out_keys(box.top + box.height - rows, box.width, hints, count);
}
