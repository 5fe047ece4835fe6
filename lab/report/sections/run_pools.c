#include "lab/report/sections/run_pools.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define LEAST_NAMED_POOL 2
#define LEAST_UNNAMED_POOL 3

/* A member's number ends its name, or stands before the target that Python adds in brackets. */
static struct text without_number(const char *name) {
  const char *end = strstr(name, " (") ? strstr(name, " (") : name + strlen(name);
  const char *start = end;
  while (start > name && isdigit((unsigned char)start[-1]))
    start--;
  bool is_numbered = start < end && start > name && strncmp(name, "python", 6) != 0;
  return is_numbered ? text_of("%.*s*%s", (int)(start - name), name, end) : text_of("%s", name);
}

/* Threads that all have the program's name, or Python's default, may do quite different things. */
static bool names_a_pool(const char *name, const char *pattern) {
  return strcmp(name, pattern) != 0 && strcmp(pattern, "Thread-*") != 0;
}

static struct text pool_of(const json_t *process, const json_t *thread) {
  const char *name = field_text(thread, "name");
  struct text pattern = without_number(name);
  if (!(field_number(thread, "tid") > 0) ||
      field_number(thread, "tid") == field_number(process, "pid"))
    return NO_TEXT;
  return text_of("%s %s", names_a_pool(name, pattern.s) ? "" : field_text(thread, "role"),
                 pattern.s);
}

static void add_member(json_t *pool, const json_t *member) {
  const char *key;
  const json_t *value;
  json_object_foreach((json_t *)member, key, value) {
    double sum = json_number_value(json_object_get(pool, key));
    bool is_longest = strncmp(key, "longest_", 8) == 0;
    if (json_is_number(value) && strcmp(key, "tid") != 0)
      field_put_number(pool, key,
                       is_longest ? fmax(sum, json_number_value(value))
                                  : sum + json_number_value(value));
  }
}

static json_t *sum_of_members(const json_t *members) {
  const json_t *first = json_array_get(members, 0);
  json_t *pool = json_object();
  for (size_t i = 0; i < json_array_size(members); i++)
    add_member(pool, json_array_get(members, i));
  field_put_text(pool, "name", without_number(field_text(first, "name")).s);
  field_put_count(pool, "pooled", (int64_t)json_array_size(members));
  return pool;
}

json_t *run_with_pools(const json_t *process) {
  json_t *pools = json_object();
  size_t i;
  json_t *thread;
  json_array_foreach(field_at(process, "threads"), i, thread) {
    struct text key = pool_of(process, thread);
    if (!json_object_get(pools, key.s))
      json_object_set_new(pools, key.s, json_array());
    json_array_append(json_object_get(pools, key.s), thread);
  }
  json_t *threads = json_array();
  const char *key;
  json_t *members;
  json_object_foreach(pools, key, members) {
    if (*key && json_array_size(members) >= (*key == ' ' ? LEAST_NAMED_POOL : LEAST_UNNAMED_POOL))
      json_array_append_new(threads, sum_of_members(members));
    else
      json_array_extend(threads, members);
  }
  json_decref(pools);
  json_t *copy = json_copy((json_t *)process);
  json_object_set_new(copy, "threads", threads);
  return copy;
}
