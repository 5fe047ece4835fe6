/* The slots through which a loaded file calls other files' functions. */
#ifndef MODULE_SLOTS_H
#define MODULE_SLOTS_H

#include "probe/host/symbols.h"

struct redirection {
  const char *name;
  void (*to)(void);
  bool is_needed;
};

/* Sends the file's calls of those functions elsewhere; the list ends with no name. It changes
 * nothing unless every needed one has a slot. It asks the loader, and is for one thread at a time.
 */
bool slots_redirect(const struct loaded_file *file, const struct redirection *list);

/* Does so again where the loader, which was just then filling in a slot, has undone it. */
void slots_mend(void);

#endif
