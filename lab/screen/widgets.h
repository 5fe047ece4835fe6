/* What the live screens have in common. */
#ifndef LAB_SCREEN_WIDGETS_H
#define LAB_SCREEN_WIDGETS_H

#include "lab/screen/canvas.h"

/* A whole frame with nothing but that. */
void widget_message(const char *text);

/* The top row. */
void widget_title(int width, const char *title, const char *corner);

/* One column of a chart, filling `share` of the box's height. */
void widget_column(struct box box, int column, double share, enum ink ink);

/* A line down a chart where something changed, with a label in the box's first row. */
void widget_mark(struct box box, int column, const char *label);

struct key_hint {
  const char *key; /* NULL to leave it out */
  const char *meaning;
};

/* They end in the box's last row. Returns how many rows they took. */
int widget_keys(struct box box, const struct key_hint *hints, size_t count);

#endif
