/* What each key does. */
#ifndef LAB_CMD_LIVE_KEYS_H
#define LAB_CMD_LIVE_KEYS_H

#include "lab/cmd/live/session.h"

void keys_go_to_step(struct session *session, size_t step);
bool keys_handle(struct session *session, int key); /* false to quit */

#endif
