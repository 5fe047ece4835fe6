#include "lab/measure/server_name.h"

#include "common/program.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t\r\n'\","
#define MAX_WORD 24

struct word {
  const char *start;
  size_t length;
};

/* Its length is 0 past the last. Start with an empty word at the beginning. */
static struct word next_word(struct word word) {
  const char *start = word.start + word.length;
  start += strspn(start, SEPARATORS);
  return (struct word){start, strcspn(start, SEPARATORS)};
}

static struct word first_word(const char *command) {
  return next_word((struct word){command, 0});
}

static struct word without_folder(struct word word) {
  const char *slash = memrchr(word.start, '/', word.length);
  return slash ? (struct word){slash + 1, (size_t)(word.start + word.length - slash - 1)} : word;
}

/* The end of a long word says more than its start, if it is a path. */
static struct text append(struct text name, struct word word) {
  size_t cut = word.length > MAX_WORD ? word.length - MAX_WORD : 0;
  return text_of("%s%s%s%.*s", name.s, *name.s ? " " : "", cut ? "..." : "",
                 (int)(word.length - cut), word.start + cut);
}

/* "echo.rb" or "app:main", but no option, address or word with a placeholder. */
static bool is_script(struct word word) {
  struct text text = text_of("%.*s", (int)word.length, word.start);
  const char *mark = strpbrk(text.s, ".:");
  return mark && mark > text.s && mark[1] >= 'a' && mark[1] <= 'z' && *text.s != '-' &&
         !strpbrk(text.s, "{=");
}

struct text server_name_of(const char *command) {
  struct word word = first_word(command);
  struct text name = append(NO_TEXT, without_folder(word));
  if (next_word(word).length == 2 && strncmp(next_word(word).start, "-m", 2) == 0)
    name = append(name, word = next_word(next_word(word)));
  while ((word = next_word(word)).length > 0)
    if (is_script(without_folder(word)))
      return append(name, without_folder(word));
  return *name.s ? name : text_of("command");
}

static bool has_word(const char *command, struct word wanted) {
  for (struct word word = first_word(command); word.length > 0; word = next_word(word))
    if (word.length == wanted.length && memcmp(word.start, wanted.start, word.length) == 0)
      return true;
  return false;
}

static struct text with_own_words(const struct server_spec *servers, size_t count,
                                  const struct server_spec *server) {
  struct text name = server->name;
  for (struct word word = first_word(server->command); word.length > 0; word = next_word(word)) {
    bool is_own = false;
    for (const struct server_spec *other = servers; other < servers + count; other++)
      is_own |= strcmp(server->name.s, other->name.s) == 0 && !has_word(other->command, word);
    if (is_own && strlen(name.s) < 2 * MAX_WORD)
      name = append(name, word);
  }
  return name;
}

static bool is_taken(const struct server_spec *servers, size_t count, const char *name) {
  for (size_t i = 0; i < count; i++)
    if (strcmp(servers[i].name.s, name) == 0)
      return true;
  return false;
}

void server_names_tell_apart(struct server_spec *servers, size_t count) {
  struct server_spec *as_given = must_allocate(count, sizeof *servers);
  memcpy(as_given, servers, count * sizeof *servers);
  for (size_t i = 0; i < count; i++) {
    struct text name = with_own_words(as_given, count, &as_given[i]);
    servers[i].name = name;
    for (int number = 2; is_taken(servers, i, servers[i].name.s); number++)
      servers[i].name = text_of("%s #%d", name.s, number);
  }
  free(as_given);
}
