#include "loadgen/target.h"

#include "common/hash.h"
#include "common/program.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SCHEME "http://"
#define LONGEST_METHOD 32

const struct flag http_target_flags[] = {
    {"header", FLAG_TEXTS, offsetof(struct http_target, headers),
     .help = "For HTTP: a line to add to each request; may be repeated",
     .placeholder = "'NAME: VALUE'", .letter = 'H'},
    {"method", FLAG_TEXT, offsetof(struct http_target, method), .placeholder = "NAME",
     .help = "For HTTP: the method. By default GET, or with --body POST"},
    {"body", FLAG_TEXT, offsetof(struct http_target, body_file), .placeholder = "FILE",
     .help = "For HTTP: send this file with each request"},
    {0},
};

static bool starts_with(const char *text, const char *start) {
  return strncasecmp(text, start, strlen(start)) == 0;
}

bool is_url(const char *text) {
  return strstr(text, "://") != NULL;
}

int url_parse(const char *url, struct address *address, const char **path, struct error *error) {
  if (starts_with(url, "https://"))
    return fail_with(error, "https is not spoken: give the server's plain http address");
  if (!starts_with(url, SCHEME))
    return fail_with(error, "'%s' is not an address: only " SCHEME " is spoken",
                     text_excerpt(url, QUOTED_BYTES).s);
  const char *host = url + strlen(SCHEME);
  int length = (int)strcspn(host, "/?#");
  if (memchr(host, '@', (size_t)length))
    return fail_with(error, "a URL cannot name a user here: use --header 'Authorization: ...'");
  if (length == 0 || (size_t)length > sizeof address->host)
    return fail_with(error, "'%s' has no usable host", text_excerpt(url, QUOTED_BYTES).s);
  bool has_port = host[length - 1] != ']' && memchr(host, ':', (size_t)length);
  char text[sizeof address->host + 8];
  snprintf(text, sizeof text, "%.*s%s", length, host, has_port ? "" : ":80");
  *path = host + length;
  return address_parse(text, address, error) < 0 ? -1 : http_check_path(*path, error);
}

int http_check_path(const char *path, struct error *error) {
  for (const unsigned char *at = (const unsigned char *)path; *at; at++)
    if (*at <= ' ' || *at > '~')
      return fail_with(
          error,
          "the path has a space, or is not plain ASCII: write each such byte in the form %%%02X",
          *at);
  return 0;
}

static int check_header(const char *header, struct error *error) {
  size_t name = 0;
  while (header[name] &&
         (isalnum((unsigned char)header[name]) || strchr("!#$%&'*+-.^_`|~", header[name])))
    name++;
  if (name == 0 || header[name] != ':')
    return fail_with(error, "--header: '%s' is not of the form 'NAME: VALUE'",
                     text_excerpt(header, QUOTED_BYTES).s);
  for (const unsigned char *at = (const unsigned char *)header; *at; at++)
    if ((*at < ' ' && *at != '\t') || *at == 0x7f)
      return fail_with(error, "--header: %.*s has a control character", (int)name, header);
  if (starts_with(header, "Content-Length:") || starts_with(header, "Transfer-Encoding:"))
    return fail_with(error, "--header: %.*s is for a body, and is set from --body", (int)name,
                     header);
  return 0;
}

int http_check_method(const char *method, struct error *error) {
  size_t length = 0;
  while (isalpha((unsigned char)method[length]) || method[length] == '-')
    length++;
  if (length == 0 || length > LONGEST_METHOD || method[length] != '\0')
    return fail_with(error, "'%s' is not a method, such as POST",
                     text_excerpt(method, QUOTED_BYTES).s);
  return strcasecmp(method, "CONNECT") != 0 ? 0 : fail_with(error, "CONNECT has no reply to time");
}

int http_check_target(const struct http_target *target, struct error *error) {
  if (target->path && http_check_path(target->path, error) < 0)
    return -1;
  if (target->method && http_check_method(target->method, error) < 0)
    return fail_with(error, "--method: %s", error->text);
  for (size_t i = 0; i < target->headers.count; i++)
    if (check_header(target->headers.items[i], error) < 0)
      return -1;
  return 0;
}

struct text http_method(const struct http_target *target) {
  struct text method = text_of("%s", target->method      ? target->method
                                     : target->body_file ? "POST"
                                                         : "GET");
  for (char *at = method.s; *at; at++)
    *at = (char)toupper((unsigned char)*at);
  return method;
}

struct text http_describe(const struct http_target *target) {
  return text_of("%s %s", http_method(target).s, target->path);
}

static int read_file(const char *path, struct http_body *body, struct error *error) {
  FILE *file = fopen(path, "rbe");
  if (!file)
    return fail_with(error, "cannot read %s: %s", path, strerror(errno));
  body->bytes = must_allocate(MAX_BODY_BYTES + 1, 1); /* only the pages that are read into count */
  body->size = fread(body->bytes, 1, MAX_BODY_BYTES + 1, file);
  int failure = ferror(file) ? errno : 0;
  fclose(file);
  if (failure != 0)
    return fail_with(error, "cannot read %s: %s", path, strerror(failure));
  if (body->size > MAX_BODY_BYTES)
    return fail_with(error, "%s has over %d MB", path, MAX_BODY_BYTES >> 20);
  snprintf(body->hash, sizeof body->hash, "%016" PRIx64,
           hash_bytes(HASH_START, body->bytes, body->size));
  return 0;
}

int http_read_body(const struct http_target *target, struct http_body *body, struct error *error) {
  *body = (struct http_body){0};
  if (!target->body_file)
    return 0;
  int status = read_file(target->body_file, body, error);
  if (status == 0 && *target->body_hash && strcmp(target->body_hash, body->hash) != 0)
    status = fail_with(error, "%s has changed since the sweep began", target->body_file);
  if (status < 0) {
    free(body->bytes);
    *body = (struct http_body){0};
  }
  return status;
}
