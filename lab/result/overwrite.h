/* A command that measured nothing must not cost the user the file of one that did. */
#ifndef LAB_RESULT_OVERWRITE_H
#define LAB_RESULT_OVERWRITE_H

#include "common/json.h"

/* Whether writing `document` to `path`, in any format, would replace a file by one with no
 * measurement. A result that has none itself is no loss. */
bool overwrite_would_lose(const json_t *document, const char *path);

/* Says on stderr that the file stays. */
void overwrite_tell(const char *path);

/* The one, and if so the other. */
bool overwrite_is_refused(const json_t *document, const char *path);

#endif
