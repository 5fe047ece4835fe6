#include "lab/diagnose/code_table.h"

#include "common/hash.h"
#include "common/program.h"

#include <stdlib.h>
#include <string.h>

#define SLOTS ((size_t)2 * MOST_CODES)

/* What follows the last such folder, or NULL. */
static const char *below(const char *path, const char *folder) {
  const char *rest = NULL;
  for (const char *at = path; (at = strstr(at, folder)); at++)
    rest = at + strlen(folder);
  return rest;
}

static const char *within_packages(const char *path) {
  const char *rest = below(path, "/site-packages/");
  return rest ? rest : below(path, "/dist-packages/");
}

/* The folder goes on with its version, as in lib/python3.13t. */
static const char *within_python(const char *path) {
  const char *rest = below(path, "/lib/python3");
  rest = rest ? rest : below(path, "/lib64/python3");
  return rest && strchr(rest, '/') ? strchr(rest, '/') + 1 : NULL;
}

static const char *last_name(const char *start, const char *end) {
  const char *slash = memrchr(start, '/', (size_t)(end - start));
  return slash ? slash + 1 : start;
}

static bool is_launcher(const char *path) {
  const char *name = below(path, "/bin/");
  return name && !strpbrk(name, "./");
}

static enum origin origin_of(const char *file) {
  if (within_packages(file))
    return ORIGIN_PACKAGE;
  if (within_python(file) || is_launcher(file) || strncmp(file, "<frozen ", 8) == 0)
    return ORIGIN_PYTHON;
  return *file == '<' ? ORIGIN_NO_FILE : ORIGIN_OWN;
}

/* A name such as __init__.py says nothing without its folder. */
const char *code_short_path(const struct code *code) {
  const char *file = code->file;
  const char *rest = within_packages(file) ? within_packages(file) : within_python(file);
  if (rest || *file == '<')
    return rest ? rest : file;
  const char *name = last_name(file, file + strlen(file));
  return strncmp(name, "__", 2) == 0 && name > file ? last_name(file, name - 1) : name;
}

static uint64_t hash_text(uint64_t hash, const char *text) {
  return hash_bytes(hash, text, strlen(text) + 1);
}

static char *printable_copy(const char *text) {
  char *copy = must_copy(text);
  text_make_printable(copy);
  return copy;
}

/* Among so few, 64 bits of hash tell lines apart. */
bool code_table_add(struct code_table *table, const char *file, const char *function, uint32_t line,
                    code_id *id) {
  if (!table->slots) { /* only the pages that get used count */
    table->slots = must_allocate(SLOTS, sizeof *table->slots);
    table->codes = must_allocate(MOST_CODES, sizeof *table->codes);
  }
  uint64_t hash = hash_text(hash_text(HASH_START, file), function);
  hash += line * UINT64_C(0x9e3779b97f4a7c15);
  size_t slot = (size_t)(hash >> 32) % SLOTS;
  while (table->slots[slot] != 0 && table->codes[table->slots[slot] - 1].hash != hash)
    slot = (slot + 1) % SLOTS;
  if (table->slots[slot] == 0) {
    if (table->count == MOST_CODES)
      return false;
    table->codes[table->count++] =
        (struct code){printable_copy(file), printable_copy(function), line, origin_of(file), hash};
    table->slots[slot] = (uint32_t)table->count;
  }
  *id = table->slots[slot] - 1;
  return true;
}

void code_table_free(struct code_table *table) {
  for (size_t i = 0; i < table->count; i++) {
    free(table->codes[i].file);
    free(table->codes[i].function);
  }
  free(table->codes);
  free(table->slots);
  *table = (struct code_table){0};
}

/* Code without a file is the user's, as under `python -c`, unless a package called it: that is
 * what dataclasses and templates generate. */
size_t code_table_chief(const struct code_table *table, const code_id *stack, size_t depth) {
  size_t chief = 0;
  enum origin best = ORIGIN_PYTHON;
  for (size_t i = depth; i-- > 0;) {
    enum origin origin = table->codes[stack[i]].origin;
    if (origin >= best) {
      best = origin;
      chief = i;
    }
  }
  return chief;
}

static bool is_wrapper(const char *function) {
  function += strspn(function, "_");
  return strcmp(function, "inner") == 0 || strncmp(function, "wrappe", 6) == 0 ||
         strncmp(function, "decorat", 7) == 0;
}

size_t code_table_call(const struct code_table *table, const code_id *stack, size_t chief) {
  size_t call = chief > 0 ? chief - 1 : 0;
  while (call > 0 && is_wrapper(table->codes[stack[call]].function))
    call--;
  return call;
}
