#include "lab/report/charts/figure.h"

#include "common/program.h"
#include "common/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CHARACTER_WIDTH 7.2 /* generous, for the type size in chart.css */
#define MAX_TICKS 8
#define LABEL_GAP 2 /* characters */

void write_escaped(FILE *out, const char *text) {
  for (; *text; text++) {
    if (strchr("<>&\"'", *text))
      fprintf(out, "&#%d;", *text);
    else
      fputc(*text, out);
  }
}

struct scale scale_empty(bool log) {
  return (struct scale){.log = log, .low = INFINITY, .high = -INFINITY};
}

void scale_include(struct scale *scale, double value) {
  if (value > 1e-6 && value < 1e18) {
    scale->low = fmin(scale->low, value);
    scale->high = fmax(scale->high, value);
  }
}

/* 1, 2 or 5 times a power of ten, giving five steps at most. */
static double round_step(double span) {
  double decade = pow(10, floor(log10(span / 5)));
  double ratio = span / 5 / decade;
  return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

void scale_finish(struct scale *scale, double start, double end) {
  if (scale->low > scale->high)
    scale->low = scale->high = 1;
  if (scale->log) {
    scale->low = pow(10, floor(log10(scale->low) + 1e-9));
    scale->high = fmax(pow(10, ceil(log10(scale->high) - 1e-9)), scale->low * 10);
  } else {
    scale->low = 0;
    scale->high = ceil(scale->high / round_step(scale->high)) * round_step(scale->high);
  }
  scale->start = start;
  scale->end = end;
}

double scale_at(const struct scale *scale, double value) {
  value = fmin(fmax(value, scale->low), scale->high);
  double share = scale->log ? log(value / scale->low) / log(scale->high / scale->low)
                            : (value - scale->low) / (scale->high - scale->low);
  return scale->start + share * (scale->end - scale->start);
}

/* NaN past the last. */
static double tick_at(const struct scale *scale, int index) {
  double stride = scale->log ? ceil(log10(scale->high / scale->low) / MAX_TICKS - 1e-9) : 0;
  double value = scale->log ? scale->low * pow(10, index * stride)
                            : scale->low + index * round_step(scale->high - scale->low);
  return value <= scale->high * (1 + 1e-9) && index <= MAX_TICKS ? value : NAN;
}

void figure_begin(struct figure *figure) {
  figure->out = must_open_memory(&figure->text, &figure->length);
}

void figure_end(struct figure *figure, struct page *page, double height, const char *kind,
                const char *title, const char *caption) {
  fclose(figure->out);
  json_array_append_new(page->blocks,
                        json_pack("{s{ss so so sf ss}}", "figure", "kind", kind, "title",
                                  text_to_json(title), "caption", text_to_json(caption), "height",
                                  height, "svg", figure->text));
  free(figure->text);
}

double figure_text_width(const char *text) {
  return CHARACTER_WIDTH * text_width(text);
}

void figure_text(struct figure *figure, double x, double y, const char *classes, const char *text,
                 double max_width) {
  struct text shown = text_of("%s", text);
  int room = (int)(max_width / CHARACTER_WIDTH);
  bool cut = text_width(shown.s) > room;
  while (cut && *shown.s && (text_width(shown.s) >= room)) {
    size_t length = strlen(shown.s);
    while (length > 1 && (shown.s[length - 1] & 0xc0) == 0x80)
      length--;
    shown.s[length - 1] = '\0';
  }
  fprintf(figure->out, "<text x=\"%.1f\" y=\"%.1f\" class=\"%s\">", x, y, classes);
  write_escaped(figure->out, shown.s);
  fprintf(figure->out, "%s</text>\n", cut ? "\u2026" : "");
}

void figure_line(struct figure *figure, double x1, double y1, double x2, double y2,
                 const char *classes) {
  fprintf(figure->out, "<path d=\"M%.1f %.1fL%.1f %.1f\" class=\"%s\"/>\n", x1, y1, x2, y2,
          classes);
}

void figure_box(struct figure *figure, double x, double y, double width, double height,
                const char *classes) {
  fprintf(figure->out,
          "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" class=\"%s\"/>\n", x, y,
          width, height, classes);
}

void figure_marker(struct figure *figure, double x, double y, size_t series, const char *tip) {
  static const char *const shapes[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7z",
                                       "m0-5l4.7 8.5h-9.4z", "m0-5l5 5l-5 5l-5-5z"};
  fprintf(figure->out, "<path d=\"M%.1f %.1f%s\" class=\"mark s%zu\">", x, y,
          shapes[series % COUNT_OF(shapes)], series % FIGURE_SERIES);
  if (tip) {
    fputs("<title>", figure->out);
    write_escaped(figure->out, tip);
    fputs("</title>", figure->out);
  }
  fputs("</path>\n", figure->out);
}

/* Every tick gets a label if they all fit with clear space between them, else every second or
 * third, so that the steps stay even. */
static int label_stride(const struct scale *scale, struct text (*format)(double)) {
  int widest = 0;
  for (int i = 0; !isnan(tick_at(scale, i)); i++)
    widest = (int)max64(widest, text_width(format(tick_at(scale, i)).s));
  double step = fabs(scale_at(scale, tick_at(scale, 1)) - scale_at(scale, tick_at(scale, 0)));
  return (int)fmin(ceil((widest + LABEL_GAP) * CHARACTER_WIDTH / fmax(step, 1)), MAX_TICKS);
}

void figure_x_axis(struct figure *figure, const struct scale *scale, double from, double to,
                   struct text (*format)(double)) {
  int stride = label_stride(scale, format);
  for (int i = 0; !isnan(tick_at(scale, i)); i++) {
    double x = scale_at(scale, tick_at(scale, i));
    figure_line(figure, x, from, x, to, "grid");
    if (i % stride == 0)
      figure_text(figure, x, to + LINE_HEIGHT, "faint middle", format(tick_at(scale, i)).s, 80);
  }
}

void figure_y_axis(struct figure *figure, const struct scale *scale, double from, double to,
                   struct text (*format)(double)) {
  for (int i = 0; !isnan(tick_at(scale, i)); i++) {
    double y = scale_at(scale, tick_at(scale, i));
    figure_line(figure, from, y, to, y, "grid");
    figure_text(figure, from - 8, y + 4, "faint end", format(tick_at(scale, i)).s, 80);
  }
}

void figure_legend(struct figure *figure, double *x, double *y, size_t series, const char *label) {
  double width = 32 + figure_text_width(label);
  if (*x > 0 && *x + width > FIGURE_WIDTH) {
    *x = 0;
    *y += LINE_HEIGHT;
  }
  figure_marker(figure, *x + 12, *y - 4.5, series, NULL);
  figure_text(figure, *x + 23, *y, "", label, FIGURE_WIDTH - 26);
  *x += width;
}
