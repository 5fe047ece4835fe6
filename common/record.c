#include "common/record.h"

#include "common/cpus.h"
#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int choice_from_json(const char *(*choice)(size_t), const json_t *value) {
  for (size_t i = 0; json_is_string(value) && choice(i); i++)
    if (strcmp(choice(i), json_string_value(value)) == 0)
      return (int)i;
  return NO_CHOICE;
}

static unsigned names_from_json(const char *(*choice)(size_t), const json_t *array) {
  unsigned names = 0;
  for (size_t i = 0; choice(i); i++)
    names |= array_has_text(array, choice(i)) ? 1u << i : 0;
  return names;
}

json_t *names_to_json(const char *(*choice)(size_t), unsigned names) {
  json_t *array = json_array();
  for (size_t i = 0; choice(i); i++)
    if (names >> i & 1)
      json_array_append_new(array, json_string(choice(i)));
  return array;
}

static void cpus_from_json(cpu_set_t *cpus, const json_t *value) {
  struct error error;
  if (!json_is_string(value) || cpus_parse(json_string_value(value), cpus, &error) < 0)
    CPU_ZERO(cpus);
}

void record_read(const struct member *members, void *record, const json_t *object) {
  for (const struct member *member = members; member->name; member++) {
    void *at = (char *)record + member->offset;
    const json_t *value = json_object_get(object, member->name);
    switch (member->kind) {
    case MEMBER_NUMBER:
      *(double *)at = json_is_number(value) ? json_number_value(value) : NAN;
      break;
    case MEMBER_SWITCH:
      *(bool *)at = json_is_true(value);
      break;
    case MEMBER_TEXT:
      *(char **)at = json_string_length(value) > 0 ? must_copy(json_string_value(value)) : NULL;
      break;
    case MEMBER_CHOICE:
      *(int *)at = choice_from_json(member->choice, value);
      break;
    case MEMBER_NAMES:
      *(unsigned *)at = names_from_json(member->choice, value);
      break;
    case MEMBER_CPUS:
      cpus_from_json(at, value);
      break;
    case MEMBER_OBJECT:
    case MEMBER_INLINE:
      record_read(member->members, at, member->kind == MEMBER_INLINE ? object : value);
    }
  }
}

static json_t *with_unknown_names(json_t *names, const struct member *member, const json_t *old) {
  size_t i;
  json_t *name;
  json_array_foreach(old, i, name) {
    if (choice_from_json(member->choice, name) == NO_CHOICE)
      json_array_append(names, name);
  }
  return names;
}

/* A new reference; or NULL to leave `old` as it is. */
static json_t *member_to_json(const struct member *member, const void *at, json_t *old) {
  switch (member->kind) {
  case MEMBER_NUMBER:
    return number_to_json(*(const double *)at);
  case MEMBER_SWITCH:
    return json_boolean(*(const bool *)at);
  case MEMBER_TEXT:
    return text_to_json(*(char *const *)at);
  case MEMBER_CHOICE:
    return *(const int *)at == NO_CHOICE ? NULL
                                         : json_string(member->choice(*(const unsigned *)at));
  case MEMBER_NAMES:
    return with_unknown_names(names_to_json(member->choice, *(const unsigned *)at), member, old);
  case MEMBER_CPUS:
    return json_string(cpus_format(at).s);
  default:
    return record_write(member->members, at,
                        json_is_object(old) ? json_incref(old) : json_object());
  }
}

static bool has_value(const struct member *member, const json_t *value) {
  if (member->kind == MEMBER_OBJECT)
    value = json_object_get(value, member->members->name);
  return !json_is_null(value) && !json_is_false(value);
}

json_t *record_write(const struct member *members, const void *record, json_t *object) {
  for (const struct member *member = members; member->name; member++) {
    const void *at = (const char *)record + member->offset;
    if (member->kind == MEMBER_INLINE) {
      record_write(member->members, at, object);
      continue;
    }
    json_t *value = member_to_json(member, at, json_object_get(object, member->name));
    if (value && (!member->is_optional || has_value(member, value)))
      json_object_set(object, member->name, value);
    json_decref(value);
  }
  return object;
}

void record_free(const struct member *members, void *record) {
  for (const struct member *member = members; member->name; member++) {
    void *at = (char *)record + member->offset;
    if (member->kind == MEMBER_TEXT)
      record_set_text(at, NULL);
    else if (member->members)
      record_free(member->members, at);
  }
}

void record_set_text(char **member, const char *text) {
  char *copy = must_copy(text);
  free(*member);
  *member = copy;
}
