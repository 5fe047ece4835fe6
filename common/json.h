/* Small helpers over jansson. A number that is not there is NaN in C and null in JSON. */
#ifndef COMMON_JSON_H
#define COMMON_JSON_H

#include "common/base.h"

#include <jansson.h>

/* Enough digits for a minute in nanoseconds. */
#define DUMP_DIGITS JSON_REAL_PRECISION(12)

/* An integer if it is whole, null unless it is finite. */
json_t *number_to_json(double value);

/* A printable string, whatever bytes it was given; null for NULL. */
json_t *text_to_json(const char *text);

bool is_utf8(const char *text);

void field_put_number(json_t *object, const char *key, double value);
void field_put_count(json_t *object, const char *key, int64_t value);
void field_put_text(json_t *object, const char *key, const char *text);

/* A path is keys joined by dots: "rps.median". Anything missing gives NULL, NaN or "". */
json_t *field_at(const json_t *root, const char *path);
double field_number(const json_t *root, const char *path);
const char *field_text(const json_t *root, const char *path);

/* Whether `array` has that string. */
bool array_has_text(const json_t *array, const char *text);

/* Writes a document to an output path: see outfile.h. */
int save_json(const json_t *document, const char *path, struct error *error);

#endif
