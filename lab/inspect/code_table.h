/* The lines of code that samples have named, each once; and whose code each is. */
#ifndef LAB_INSPECT_CODE_TABLE_H
#define LAB_INSPECT_CODE_TABLE_H

#include "common/base.h"
#include "stacks/reader.h"

#define MOST_CODES 65536

enum origin {
  ORIGIN_PYTHON,  /* the standard library, or a launcher such as bin/gunicorn */
  ORIGIN_NO_FILE, /* such as "<string>" */
  ORIGIN_PACKAGE, /* an installed one */
  ORIGIN_OWN
};

/* Its texts are printable. */
struct code {
  char *file, *function, *qualname;
  uint32_t line, first_line;
  enum origin origin;
  uint64_t hash;
};

typedef uint32_t code_id; /* an index into the table */

/* A zeroed one is empty. */
struct code_table {
  struct code *codes;
  size_t count;
  uint32_t *slots; /* an id plus one, or 0 */
  uint64_t refused;
};

/* Returns false if the line is new and the table is full. */
bool code_table_add(struct code_table *table, const struct frame *frame, code_id *id);
void code_table_free(struct code_table *table);

/* The place in a stack, innermost first, of the frame that answers for it: the innermost of the
 * user's own, or else of a package's, or else the innermost of all. */
size_t code_table_chief(const struct code_table *table, const code_id *stack, size_t depth);

/* The place of the call that the chief frame makes, past any decorator; `chief` if it makes none.
 */
size_t code_table_call(const struct code_table *table, const code_id *stack, size_t chief);

/* Of a chief frame. */
static inline bool code_is_users(const struct code *code) {
  return code->origin == ORIGIN_OWN || code->origin == ORIGIN_NO_FILE;
}

/* The end of the file's path that a person needs: "views.py", "django/db/models/query.py". */
const char *code_short_path(const struct code *code);

#endif
