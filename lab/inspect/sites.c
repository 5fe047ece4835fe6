#include "lab/inspect/sites.h"

static bool is_same(const struct site *a, const struct site *b) {
  return a->at == b->at && a->from == b->from;
}

void sites_add(struct sites *sites, struct site more) {
  struct site *site = sites->at;
  for (struct site *other = site; other < sites->at + THREAD_SITES && !is_same(site, &more);
       other++)
    if (is_same(other, &more) || other->wait_ns + other->hold_ns < site->wait_ns + site->hold_ns)
      site = other;
  if (!is_same(site, &more))
    *site = (struct site){more.at, more.from};
  site->wait_ns += more.wait_ns;
  site->hold_ns += more.hold_ns;
  site->contested_ns += more.contested_ns;
  site->longest_hold_ns = max64(site->longest_hold_ns, more.longest_hold_ns);
}

void sites_merge(struct sites *into, const struct sites *from) {
  for (const struct site *site = from->at; site < from->at + THREAD_SITES; site++)
    if (site->wait_ns + site->hold_ns > 0)
      sites_add(into, *site);
}
