/* What each key does. */
#ifndef LAB_LIVE_KEYS_H
#define LAB_LIVE_KEYS_H

#include "lab/live/session.h"

void keys_go_to_step(struct session *session, size_t step);
bool keys_handle(struct session *session, int key); /* false to quit */

#endif
