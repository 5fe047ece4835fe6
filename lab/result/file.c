#include "lab/result/file.h"

#include "common/outfile.h"
#include "common/program.h"
#include "lab/result/cells.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define MAX_TABLE_COLUMNS 64
#define MAX_RUNS 250000 /* more than fit in a file, unless they are empty */

bool document_is_trace(const json_t *document) {
  return json_is_array(field_at(document, "traceEvents"));
}

bool document_is_run(const json_t *document) {
  return json_is_array(field_at(document, "processes")) &&
         json_is_string(field_at(document, "verdict"));
}

static int check_cell(const json_t *cell, struct error *error) {
  if (!json_is_string(field_at(cell, "server")))
    return fail_with(error, "it has no \"server\"");
  if (!json_is_array(field_at(cell, "runs")))
    return fail_with(error, "it has no list of \"runs\"");
  const json_t *median = field_at(cell, CELL_PATH(rps.median));
  if (!json_is_null(median) && !(json_is_number(median) && json_number_value(median) >= 0))
    return fail_with(error, "its \"rps\" has no valid \"median\"");
  return 0;
}

static int check_run(const json_t *run, struct error *error) {
  const json_t *first = json_array_get(field_at(run, "processes"), 0);
  if (strcmp(field_text(run, "verdict"), "unobserved") != 0 &&
      !json_is_array(field_at(first, "threads")))
    return fail_with(error, "it is damaged: it has a verdict, and no threads to base it on");
  return 0;
}

/* Readers take a missing or mistyped field for "no value", so only the skeleton has to be right. */
static int check(const json_t *document, struct error *error) {
  double version = field_number(document, "format_version");
  const json_t *cells = field_at(document, "cells");
  if (version > FORMAT_VERSION)
    return fail_with(error,
                     "its format_version, %g, is newer than this program's, %d; upgrade "
                     "Convoy",
                     version, FORMAT_VERSION);
  if (version != FORMAT_VERSION)
    return fail_with(error, "not a Convoy result or trace: it has no valid format_version");
  if (document_is_trace(document))
    return 0;
  if (document_is_run(document))
    return check_run(document, error);
  if (!json_is_array(cells) || !json_is_object(field_at(document, "machine")))
    return fail_with(error, "not a Convoy result or trace: it lacks \"cells\" or \"machine\"");
  if (json_array_size(cells) > MAX_CELLS)
    return fail_with(error, "it has more than %d cells", MAX_CELLS);

  size_t i;
  size_t runs = 0;
  const json_t *item;
  json_array_foreach(cells, i, item) {
    runs += json_array_size(field_at(item, "runs"));
    if (runs > MAX_RUNS)
      return fail_with(error, "it has more than %d runs", MAX_RUNS);
    if (check_cell(item, error) < 0)
      return fail_with(error, "cell %zu is damaged: %s", i + 1, error->text);
  }
  json_array_foreach(field_at(document, "tables"), i, item) {
    if (!json_is_object(item) || json_array_size(field_at(item, "columns")) > MAX_TABLE_COLUMNS)
      return fail_with(error, "table %zu is damaged", i + 1);
  }
  return 0;
}

/* A cut inside a token shows as some other error, but at the very end. */
static bool was_cut_short(const char *text, size_t length, const json_error_t *why) {
  size_t position = (size_t)why->position;
  if (position <= 8 || position + 4 < length ||
      json_error_code(why) == json_error_end_of_input_expected)
    return false;
  return json_error_code(why) == json_error_premature_end_of_input || text[position - 1] != '}';
}

static json_t *parse_utf8(const char *text, size_t length, struct error *error) {
  if (length >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0) {
    text += 3;
    length -= 3;
  }
  json_error_t why;
  json_t *document = json_loadb(text, length, JSON_REJECT_DUPLICATES, &why);
  if (document && check(document, error) == 0)
    return document;
  if (document)
    json_decref(document);
  else if (length == 0)
    error_set(error, "the file is empty");
  else if (json_error_code(&why) == json_error_invalid_utf8 && (size_t)why.position + 4 < length)
    error_set(error, "line %d is not UTF-8; save the file as UTF-8 or UTF-16", why.line);
  else if (was_cut_short(text, length, &why))
    error_set(error, "the file is truncated: it ends at line %d, in the middle of the JSON",
              why.line);
  else
    error_set(error, "not valid JSON: line %d: %s", why.line, why.text);
  return NULL;
}

/* JSON starts with an ASCII character, so a zero byte gives UTF-16 away where no mark does. */
static const char *utf16_kind(const char *bytes, size_t length) {
  if (length < 2)
    return NULL;
  if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] != 0 && bytes[1] == 0))
    return "UTF-16LE";
  return memcmp(bytes, "\xfe\xff", 2) == 0 || (bytes[0] == 0 && bytes[1] != 0) ? "UTF-16BE" : NULL;
}

json_t *document_parse(const char *bytes, size_t length, struct error *error) {
  const char *encoding = utf16_kind(bytes, length);
  if (!encoding)
    return parse_utf8(bytes, length, error);

  size_t room = length * 2;
  char *text = must_allocate(room, 1);
  char *in = (char *)bytes; /* iconv does not write to it */
  char *out = text;
  json_t *document = NULL;
  iconv_t converter = iconv_open("UTF-8", encoding);
  bool usable = (intptr_t)converter != -1;
  if (usable && (iconv(converter, &in, &length, &out, &room) != (size_t)-1 || errno == EINVAL))
    document = parse_utf8(text, (size_t)(out - text), error);
  else
    error_set(error, "it starts as %s but cannot be read as that", encoding);
  if (usable)
    iconv_close(converter);
  free(text);
  return document;
}

json_t *document_load(const char *path, struct error *error) {
  FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
  if (!file) {
    error_set(error, "cannot read %s: %s", path, strerror(errno));
    return NULL;
  }
  char *bytes = must_allocate(MAX_FILE_BYTES + 1, 1); /* only the pages that are read into count */
  size_t length = fread(bytes, 1, MAX_FILE_BYTES + 1, file);
  json_t *document = NULL;
  if (ferror(file))
    error_set(error, "%s", strerror(errno));
  else if (length > MAX_FILE_BYTES)
    error_set(error, "it is larger than the limit of %zu MiB", MAX_FILE_BYTES >> 20);
  else
    document = document_parse(bytes, length, error);
  if (!document)
    error_set(error, "cannot read %s: %s", path, error->text);
  if (file != stdin)
    fclose(file);
  free(bytes);
  return document;
}

int document_save(const json_t *document, const char *path, struct error *error) {
  char *text = json_dumps(document, JSON_INDENT(1) | DUMP_DIGITS);
  if (text && strlen(text) >= MAX_FILE_BYTES) {
    free(text);
    text = json_dumps(document, JSON_COMPACT | DUMP_DIGITS);
  }
  int status;
  if (!text)
    status = fail_with(error, "cannot write %s: out of memory", path);
  else if (strlen(text) >= MAX_FILE_BYTES)
    status = fail_with(error, "cannot write %s: it would pass the limit of %zu MiB", path,
                       MAX_FILE_BYTES >> 20);
  else
    status = outfile_write_line(path, text, error);
  free(text);
  return status;
}
