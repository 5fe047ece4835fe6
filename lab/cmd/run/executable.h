/* Whether the probe can be loaded into a command at all. */
#ifndef LAB_CMD_RUN_EXECUTABLE_H
#define LAB_CMD_RUN_EXECUTABLE_H

#include <stdbool.h>

/* True for a program that is for another C library or word size. Its dynamic linker would complain
 * of the probe, or refuse to start. `name` is looked for as a shell would. */
bool executable_is_foreign(const char *name);

#endif
