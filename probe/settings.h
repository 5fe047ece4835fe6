/* What the environment asks of the probe. */
#ifndef PROBE_SETTINGS_H
#define PROBE_SETTINGS_H

#include "probe/host/python.h"

struct probe_settings {
  uint64_t interval_ns;       /* 0 for the program's own */
  unsigned io_share;          /* in parts of LEND_WHOLE */
  _Atomic bool adds_requests; /* the probe may cause drop requests that would not have been made */
  bool lends;                 /* the policy is "lend", until there are other orders */
  bool may_cure;              /* this interpreter, whatever the orders */
  enum { SHARING_IF_SAFE, SHARING_ON, SHARING_OFF } sharing; /* with `convoy top` */
};

/* Read once, as the program starts. */
extern struct probe_settings probe_settings;

/* A probe that comes late was asked for by a call, so it takes no cure from the environment. */
void probe_settings_read(bool comes_late);

/* As the interpreter starts. It says on stderr what was refused, which the programs around an
 * interpreter need not. */
void probe_settings_fit(const struct python *python);

#endif
