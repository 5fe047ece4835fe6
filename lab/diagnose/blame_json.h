/* The blame in the result of `convoy run`. */
#ifndef LAB_DIAGNOSE_BLAME_JSON_H
#define LAB_DIAGNOSE_BLAME_JSON_H

#include "lab/diagnose/process_list.h"

/* Adds "holders", "waiters" and "stacks" to each of the document's processes, which are the list's,
 * and "frames" to the document. */
void blame_to_json(const struct process_list *list, json_t *document);

#endif
