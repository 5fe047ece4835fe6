/* A setting, defined once: its name, how it is read, its default and its help. The same definition
 * serves a command-line flag, an axis of a sweep and a control command. */
#ifndef COMMON_FLAG_H
#define COMMON_FLAG_H

#include "common/units.h"

#define FLAG_MAX_REPEATS 32

/* What a flag's field holds. The first four are the quantities of units.h. */
enum flag_kind {
  FLAG_COUNT = QUANTITY_COUNT, /* int64_t, like the five after it */
  FLAG_SIZE = QUANTITY_SIZE,
  FLAG_DURATION = QUANTITY_DURATION,
  FLAG_SHARE = QUANTITY_SHARE,
  FLAG_CHOICE, /* an index into its names */
  FLAG_SWITCH,
  FLAG_TEXT,   /* const char * */
  FLAG_TEXTS,  /* struct flag_texts: the flag may be repeated */
  FLAG_OUTPUT, /* const char *: a path that is checked for writing */
  FLAG_CPUS    /* cpu_set_t, checked against the allowed set; empty if not given */
};

struct flag_texts {
  const char *items[FLAG_MAX_REPEATS];
  size_t count;
};

/* A table of flags ends with one that has no name. */
struct flag {
  const char *name;
  enum flag_kind kind;
  size_t offset;        /* of its field in the options struct */
  const char *fallback; /* the default, as a user would write it */
  const char *help;
  int64_t min, max;
  const char *(*choice)(size_t index); /* the names of a choice; NULL past the last */
  const char *unset;                   /* a word for "no value", which stands for zero */
  const char *placeholder;             /* for --help, if not the kind's own */
  char letter;
  const char *field; /* its name in JSON; a duration is written in microseconds */
  bool live;         /* it can change while the program runs */
  bool is_newer;     /* than some files, which lack its field and had its default */
};

/* `text` has to outlive `options` if the field is a string. A failure changes nothing. */
int flag_set(const struct flag *flag, void *options, const char *text, struct error *error);
void flags_set_defaults(const struct flag *flags, void *options);
const struct flag *flags_find(const struct flag *flags, const char *name);

/* These are for the kinds held in an int64_t. */
int flag_parse(const struct flag *flag, const char *text, int64_t *value, struct error *error);
int64_t *flag_field(const struct flag *flag, void *options);
int64_t flag_get(const struct flag *flag, const void *options);
struct text flag_format(const struct flag *flag, int64_t value);

/* Finds `text` among the names, in any case. The error lists them. */
int choice_parse(const char *(*choice)(size_t), const char *text, int64_t *index,
                 struct error *error);
struct text choice_list(const char *(*choice)(size_t));

#endif
