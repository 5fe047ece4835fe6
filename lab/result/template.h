/* The command line of --server-cmd. Words are split at spaces, with quotes and backslashes as in
 * a shell; nothing else that a shell does happens. */
#ifndef LAB_RESULT_TEMPLATE_H
#define LAB_RESULT_TEMPLATE_H

#include "lab/result/axes.h"

enum { USES_PORT = 1, USES_SPINNERS = 2, USES_INTERVAL = 4 };

/* Returns the words with their placeholders filled in, or NULL. `uses` gets those it found. */
json_t *template_expand(const char *template, const struct setup *setup, int port, unsigned *uses,
                        struct error *error);

#endif
