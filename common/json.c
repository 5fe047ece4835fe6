#include "common/json.h"

#include "common/outfile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *number_to_json(double value) {
  if (!isfinite(value))
    return json_null();
  if (value == floor(value) && fabs(value) < 1e15)
    return json_integer((json_int_t)value);
  return json_real(value);
}

json_t *text_to_json(const char *text) {
  char *copy = text ? strdup(text) : NULL;
  if (!copy)
    return json_null();
  text_make_printable(copy);
  json_t *string = json_string(copy);
  free(copy);
  return string;
}

void field_put_number(json_t *object, const char *key, double value) {
  json_object_set_new(object, key, number_to_json(value));
}

void field_put_count(json_t *object, const char *key, int64_t value) {
  json_object_set_new(object, key, json_integer(value));
}

void field_put_text(json_t *object, const char *key, const char *text) {
  json_object_set_new(object, key, text_to_json(text));
}

json_t *field_at(const json_t *root, const char *path) {
  for (const char *dot; (dot = strchr(path, '.')); path = dot + 1)
    root = json_object_getn(root, path, (size_t)(dot - path));
  return json_object_get(root, path);
}

double field_number(const json_t *root, const char *path) {
  const json_t *value = field_at(root, path);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *field_text(const json_t *root, const char *path) {
  const char *text = json_string_value(field_at(root, path));
  return text ? text : "";
}

bool array_has_text(const json_t *array, const char *text) {
  for (size_t i = 0; i < json_array_size(array); i++) {
    const char *item = json_string_value(json_array_get(array, i));
    if (item && strcmp(item, text) == 0)
      return true;
  }
  return false;
}

int save_json(const json_t *document, const char *path, struct error *error) {
  /* In memory first: running out of it half-way must not leave half a file. */
  char *text = json_dumps(document, JSON_INDENT(1) | DUMP_DIGITS);
  if (!text)
    return fail_with(error, "cannot write %s: out of memory", path);
  int status = outfile_write_line(path, text, error);
  free(text);
  return status;
}

bool is_utf8(const char *text) {
  json_t *string = json_string(text);
  json_decref(string);
  return string != NULL;
}
