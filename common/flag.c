#include "common/flag.h"

#include "common/cpus.h"
#include "common/outfile.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct text choice_list(const char *(*choice)(size_t)) {
  struct text list = NO_TEXT;
  for (size_t i = 0; choice(i); i++)
    text_add(&list, ", ", "%s", choice(i));
  return list;
}

int choice_parse(const char *(*choice)(size_t), const char *text, int64_t *index,
                 struct error *error) {
  for (size_t i = 0; choice(i); i++) {
    if (strcasecmp(text, choice(i)) == 0) {
      *index = (int64_t)i;
      return 0;
    }
  }
  return fail_with(error, "unknown name '%s'; choose from %s", text_excerpt(text, QUOTED_BYTES).s,
                   choice_list(choice).s);
}

static bool is_unset_word(const struct flag *flag, const char *text) {
  return flag->unset && strcasecmp(text, flag->unset) == 0;
}

int flag_parse(const struct flag *flag, const char *text, int64_t *value, struct error *error) {
  if (flag->kind == FLAG_CHOICE)
    return choice_parse(flag->choice, text, value, error);
  if (flag->kind == FLAG_SWITCH || is_unset_word(flag, text)) {
    *value = flag->kind == FLAG_SWITCH;
    return 0;
  }

  enum quantity quantity = (enum quantity)flag->kind;
  int64_t parsed;
  if (units_parse(quantity, text, &parsed, error) < 0)
    return -1;
  if (parsed < flag->min || parsed > flag->max)
    return fail_with(error, "'%s' is outside the range %s to %s", text,
                     units_exact(quantity, flag->min).s, units_exact(quantity, flag->max).s);
  *value = parsed;
  return 0;
}

static int set_cpus(const struct flag *flag, cpu_set_t *field, const char *text,
                    struct error *error) {
  cpu_set_t set;
  CPU_ZERO(&set);
  if (!is_unset_word(flag, text) &&
      (cpus_parse(text, &set, error) < 0 || cpus_check(&set, cpus_allowed(), error) < 0))
    return -1;
  *field = set;
  return 0;
}

int flag_set(const struct flag *flag, void *options, const char *text, struct error *error) {
  void *field = (char *)options + flag->offset;
  if (flag->kind == FLAG_CPUS)
    return set_cpus(flag, field, text, error);
  if (flag->kind == FLAG_OUTPUT && outfile_check(text, error) < 0)
    return -1;
  if (flag->kind == FLAG_TEXT || flag->kind == FLAG_OUTPUT) {
    *(const char **)field = text;
    return 0;
  }
  if (flag->kind == FLAG_TEXTS) {
    struct flag_texts *texts = field;
    if (texts->count == FLAG_MAX_REPEATS)
      return fail_with(error, "given more than %d times", FLAG_MAX_REPEATS);
    texts->items[texts->count++] = text;
    return 0;
  }
  return flag_parse(flag, text, field, error);
}

void flags_set_defaults(const struct flag *flags, void *options) {
  struct error error;
  for (const struct flag *flag = flags; flag->name; flag++)
    if (flag->fallback && flag_set(flag, options, flag->fallback, &error) < 0)
      abort(); /* the table contradicts itself */
}

const struct flag *flags_find(const struct flag *flags, const char *name) {
  for (const struct flag *flag = flags; flag->name; flag++)
    if (strcasecmp(flag->name, name) == 0)
      return flag;
  return NULL;
}

int64_t *flag_field(const struct flag *flag, void *options) {
  return (void *)((char *)options + flag->offset);
}

int64_t flag_get(const struct flag *flag, const void *options) {
  return *(const int64_t *)(const void *)((const char *)options + flag->offset);
}

struct text flag_format(const struct flag *flag, int64_t value) {
  if (flag->kind == FLAG_CHOICE)
    return text_of("%s", flag->choice((size_t)value));
  if (value == 0 && flag->unset)
    return text_of("%s", flag->unset);
  return units_exact((enum quantity)flag->kind, value);
}
