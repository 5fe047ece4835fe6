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

/* Any LIST_OF. */
struct __attribute__((may_alias)) list {
  char *at;
  size_t count;
};

static bool is_lone(const struct member *member) {
  return *member->name == '\0';
}

static void list_from_json(const struct member *member, struct list *list, const json_t *array) {
  size_t i;
  const json_t *item;
  *list = (struct list){0};
  if (json_is_array(array))
    list->at = must_allocate(json_array_size(array) + 1, member->size);
  json_array_foreach(array, i, item) {
    if (json_is_object(item) || is_lone(member->members))
      record_read(member->members, list->at + member->size * list->count++, item);
  }
}

void record_read(const struct member *members, void *record, const json_t *object) {
  for (const struct member *member = members; member->name; member++) {
    void *at = (char *)record + member->offset;
    const json_t *value = is_lone(member) ? object : json_object_get(object, member->name);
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
    case MEMBER_STRING:
      *(char **)at = must_copy(json_is_string(value) ? json_string_value(value) : "");
      break;
    case MEMBER_LIST:
      list_from_json(member, at, value);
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

static json_t *member_to_json(const struct member *member, const void *at, json_t *old);

static json_t *list_to_json(const struct member *member, const struct list *list) {
  json_t *array = list->at || !member->is_optional ? json_array() : NULL;
  for (size_t i = 0; list->at && i < list->count; i++) {
    const void *item = list->at + member->size * i;
    json_array_append_new(array, is_lone(member->members)
                                     ? member_to_json(member->members, item, NULL)
                                     : record_write(member->members, item, json_object()));
  }
  return array;
}

/* A new reference; or NULL to leave `old` as it is. */
static json_t *member_to_json(const struct member *member, const void *at, json_t *old) {
  switch (member->kind) {
  case MEMBER_NUMBER:
    return number_to_json(*(const double *)at);
  case MEMBER_SWITCH:
    return json_boolean(*(const bool *)at);
  case MEMBER_LIST:
    return list_to_json(member, at);
  case MEMBER_TEXT:
  case MEMBER_STRING:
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
  return value && !json_is_null(value) && !json_is_false(value);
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
      json_object_set(object, member->name,
                      member->may_be_null && !has_value(member, value) ? json_null() : value);
    json_decref(value);
  }
  return object;
}

void record_free(const struct member *members, void *record) {
  for (const struct member *member = members; member->name; member++) {
    void *at = (char *)record + member->offset;
    if (member->kind == MEMBER_TEXT || member->kind == MEMBER_STRING) {
      record_set_text(at, NULL);
    } else if (member->kind == MEMBER_LIST) {
      struct list *list = at;
      while (list->count > 0)
        record_free(member->members, list->at + member->size * --list->count);
      free(list->at);
      list->at = NULL;
    } else if (member->members) {
      record_free(member->members, at);
    }
  }
}

void record_set_text(char **member, const char *text) {
  char *copy = must_copy(text);
  free(*member);
  *member = copy;
}
