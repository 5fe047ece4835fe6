/* A struct in JSON. A table lists its members, and a member's name in C is its name in JSON, so the
 * compiler checks every use of it. */
#ifndef COMMON_RECORD_H
#define COMMON_RECORD_H

#include "common/json.h"

/* Each with what it holds when the JSON has no such value, or one of another type. */
enum member_kind {
  MEMBER_NUMBER, /* double; NaN */
  MEMBER_SWITCH, /* bool; false */
  MEMBER_TEXT,   /* char *, which the record owns; NULL */
  MEMBER_STRING, /* the same, but "" */
  MEMBER_CHOICE, /* int, an index into its names; NO_CHOICE */
  MEMBER_NAMES,  /* unsigned, a bit for each of its names; 0 */
  MEMBER_CPUS,   /* cpu_set_t; empty */
  MEMBER_LIST,   /* LIST_OF a struct, or of what a lone member called "" is; `at` NULL */
  MEMBER_OBJECT, /* a struct with members of its own */
  MEMBER_INLINE  /* the same, but in JSON they stand beside the others */
};

#define NO_CHOICE (-1)

#define LIST_OF(type)                                                                              \
  struct {                                                                                         \
    type *at;                                                                                      \
    size_t count;                                                                                  \
  }

/* Gives an empty list room for so many. */
#define LIST_MAKE(list, room) ((list).at = must_allocate((room) + 1, sizeof *(list).at))

#define FOR_EACH(item, list)                                                                       \
  for (const __typeof__(*(list).at) *(item) = (list).at;                                           \
       (item) && (item) < (list).at + (list).count; (item)++)

/* A table of members ends with one that has no name. */
struct member {
  const char *name;
  size_t offset;
  enum member_kind kind;
  bool is_optional; /* left out, and not null, if it has no value; an object goes by its first */
  const struct member *members;
  const char *(*choice)(size_t index); /* NULL past the last */
  size_t size;                         /* of a list's items */
  bool may_be_null;                    /* an object, if its first member has no value */
};

#define MEMBER(type, name) #name, offsetof(type, name)

/* A member's path in JSON, such as "rps.median". */
#define MEMBER_PATH(type, path) (&#path[0 * offsetof(type, path)])

/* Sets every member. `object` may be NULL. */
void record_read(const struct member *members, void *record, const json_t *object);

/* Returns `object`. It keeps the fields and the names that the table does not know. */
json_t *record_write(const struct member *members, const void *record, json_t *object);

void record_free(const struct member *members, void *record);

/* Replaces a MEMBER_TEXT by a copy of `text`, which may be NULL. */
void record_set_text(char **member, const char *text);

/* A MEMBER_NAMES by itself: a new array. */
json_t *names_to_json(const char *(*choice)(size_t), unsigned names);

#endif
