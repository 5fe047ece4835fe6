#include "lab/observe/closed.h"

#include "probe/family.h"

#include <string.h>
#include <unistd.h>

#define MOST_DATA_BYTES 16384 /* the probe's file has a page of it */

static const char *const reasons[CLOSURE_COUNT] = {
    "its probe is of another release",
    [CLOSED_BY_SETTING] = "its probe is closed by " TOP_VARIABLE "=off",
    [CLOSED_BY_SANDBOX] =
        "its probe is closed, since its seccomp filter may kill for System V "
        "shared memory. If it does not, start the program with " TOP_VARIABLE "=on",
    [CLOSED_WITHOUT_PROC] =
        "its probe is closed, since it had no /proc to tell it of a sandbox. If "
        "there is none, start the program with " TOP_VARIABLE "=on",
    [CLOSED_WITHOUT_SEGMENT] = "its probe could not make System V shared memory",
    [CLOSED_BY_NAMESPACE] = "it was forked into a pid namespace, where its probe is closed"};

static bool is_of_probe(const struct mapping *mapping) {
  return strstr(mapping->path, "/libconvoy-probe") || strstr(mapping->path, "/libconvoy-module");
}

bool has_probe_loaded(const struct mappings *mappings) {
  for (size_t i = 0; i < mappings->count; i++)
    if (is_of_probe(&mappings->at[i]))
      return true;
  return false;
}

static void search(struct closed_probe *probe, const struct remote *remote,
                   const struct mapping *data) {
  char bytes[MOST_DATA_BYTES];
  struct closed_notice notice;
  ssize_t length =
      pread(remote->memory, bytes, (size_t)gil_least(data->end - data->start, sizeof bytes),
            (off_t)data->start);
  for (size_t at = 0; (ssize_t)(at + sizeof notice) <= length;
       at += alignof(struct closed_notice)) {
    memcpy(&notice, bytes + at, sizeof notice);
    if (notice.layout == FAMILY_LAYOUT && notice.closure > 0 && notice.closure < CLOSURE_COUNT)
      *probe = (struct closed_probe){reasons[notice.closure], notice.closure == CLOSED_BY_SETTING,
                                     data->start + at};
  }
}

/* The module's own probe is never started beside a preloaded one, and so has no closure. */
struct closed_probe closed_probe_find(const struct remote *remote,
                                      const struct mappings *mappings) {
  struct closed_probe probe = {has_probe_loaded(mappings) ? reasons[0] : NULL};
  for (size_t i = 0; i < mappings->count; i++)
    if (is_of_probe(&mappings->at[i]) && mappings->at[i].is_writable)
      search(&probe, remote, &mappings->at[i]);
  return probe;
}

bool closed_probe_may_lend(const struct closed_probe *probe, const struct remote *remote) {
  uint16_t member = 0;
  if (probe->notice == 0)
    return probe->reason != NULL;
  off_t at = (off_t)(probe->notice + offsetof(struct closed_notice, member));
  return pread(remote->memory, &member, sizeof member, at) > 0 && (member & MEMBER_LENDS);
}
