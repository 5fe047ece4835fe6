/* The terminal, through curses. Everything has a form without colour and without UTF-8. */
#ifndef LAB_SCREEN_CANVAS_H
#define LAB_SCREEN_CANVAS_H

#include "common/base.h"

/* Only colours that show on a light background as well as a dark one. */
enum ink { INK_PLAIN, INK_GOOD, INK_BAD, INK_ACCENT, INK_BOLD, INK_BANNER };

struct box {
  int top, left, height, width;
};

/* The terminal is restored by canvas_close, by exit, and on a fatal signal. */
int canvas_open(struct error *error);
void canvas_close(void);

struct box canvas_begin_frame(void);
void canvas_end_frame(void);

/* Picks the form that the terminal can show. */
const char *canvas_glyph(const char *utf8, const char *ascii);

/* Clipped to the screen. Returns the column after the text. */
int canvas_put(int row, int column, enum ink ink, const char *text);

/* Breaks `text` at spaces to fit the box. */
void canvas_paragraph(struct box box, enum ink ink, const char *text);

#define CANVAS_NO_KEY (-1)
#define CANVAS_GONE (-2)

/* Waits for a key until `deadline`. CANVAS_GONE means that the terminal has hung up. */
int canvas_key(int64_t deadline);

#endif
