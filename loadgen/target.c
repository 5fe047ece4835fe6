#include "loadgen/target.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define SCHEME "http://"

const struct flag http_target_flags[] = {
    {"header", FLAG_TEXTS, offsetof(struct http_target, headers),
     .help = "For HTTP: a line to add to each request; may be repeated",
     .placeholder = "'NAME: VALUE'", .letter = 'H'},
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
    return fail_with(error, "--header: %.*s is for a body, and a GET has none", (int)name, header);
  return 0;
}

int http_check_target(const struct http_target *target, struct error *error) {
  if (target->path && http_check_path(target->path, error) < 0)
    return -1;
  for (size_t i = 0; i < target->headers.count; i++)
    if (check_header(target->headers.items[i], error) < 0)
      return -1;
  return 0;
}
