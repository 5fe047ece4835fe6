#include "lab/result/template.h"

#include "common/address.h"

#include <stdlib.h>
#include <string.h>

struct expansion {
  const struct setup *setup;
  int port;
  unsigned uses;
  FILE *word;
  struct error *error;
};

/* Without an exponent, which not every language's parser takes. */
static void print_decimal(FILE *out, double value) {
  struct text text = text_of("%.9f", value);
  size_t length = strlen(text.s);
  while (text.s[length - 1] == '0')
    length--;
  fwrite(text.s, 1, length - (text.s[length - 1] == '.'), out);
}

static size_t name_length(const char *brace) {
  size_t length = *brace == '{' ? strspn(brace + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
  return length > 0 && brace[length + 1] == '}' ? length : 0;
}

static int fill_in(struct expansion *state, const char *name) {
  const struct settings *settings = &state->setup->settings;
  const struct {
    const char *name;
    double value;
    unsigned use;
  } numbers[] = {{"port", state->port, USES_PORT},
                 {"spinners", (double)settings->spinners, USES_SPINNERS},
                 {"interval", (double)settings->interval / 1e9, USES_INTERVAL},
                 {"interval_ms", (double)settings->interval / 1e6, USES_INTERVAL},
                 {"interval_us", (double)settings->interval / 1e3, USES_INTERVAL}};
  if (strcmp(name, "host") == 0)
    return fputs(DEFAULT_HOST, state->word) < 0 ? -1 : 0;
  for (size_t i = 0; i < COUNT_OF(numbers); i++) {
    if (strcmp(name, numbers[i].name) == 0) {
      print_decimal(state->word, numbers[i].value);
      state->uses |= numbers[i].use;
      return 0;
    }
  }
  return fail_with(state->error,
                   "unknown placeholder {%s}; choose from {port}, {host}, {spinners}, "
                   "{interval}, {interval_ms} and {interval_us}, or double the braces",
                   name);
}

/* Copies the word at `p`. Returns its end, or NULL. */
static const char *read_word(struct expansion *state, const char *p) {
  char quote = 0;
  for (; *p && (quote || !strchr(" \t\r\n", *p)); p++) {
    size_t length;
    if (*p == quote) {
      quote = 0;
    } else if (!quote && (*p == '\'' || *p == '"')) {
      quote = *p;
    } else if (*p == '\\' && p[1] && (!quote || (quote == '"' && strchr("\"\\", p[1])))) {
      fputc(*++p, state->word);
    } else if (*p == '{' && (length = name_length(p + 1)) > 0 && p[length + 3] == '}') {
      fwrite(p + 1, 1, length + 2, state->word);
      p += length + 3;
    } else if ((length = name_length(p)) > 0) {
      if (fill_in(state, text_of("%.*s", (int)length, p + 1).s) < 0)
        return NULL;
      p += length + 1;
    } else {
      fputc(*p, state->word);
    }
  }
  if (quote)
    error_set(state->error, "a %c quote is never closed", quote);
  return quote ? NULL : p;
}

json_t *template_expand(const char *template, const struct setup *setup, int port, unsigned *uses,
                        struct error *error) {
  struct expansion state = {.setup = setup, .port = port, .error = error};
  json_t *argv = json_array();
  const char *p = template;
  error_set(error, "out of memory");
  while (p && *(p += strspn(p, " \t\r\n"))) {
    char *word = NULL;
    size_t length;
    state.word = open_memstream(&word, &length);
    p = state.word ? read_word(&state, p) : NULL;
    if (state.word && fclose(state.word) == 0)
      json_array_append_new(argv, json_string_nocheck(word));
    free(word);
  }
  *uses = state.uses;
  if (p && (state.uses & USES_PORT))
    return argv;
  if (p)
    error_set(error, "the command needs {port}, to tell the server where to listen");
  json_decref(argv);
  return NULL;
}
