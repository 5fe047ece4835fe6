/* Gives memory back after a crowd. Left alone, the allocator would keep that of the busiest moment.
 */
#ifndef SERVER_TRIM_H
#define SERVER_TRIM_H

#include <uv.h>

/* Once, before any trim_soon. Returns zero or a negative errno. */
int trim_init(uv_loop_t *loop);

/* From any thread. */
void trim_soon(void);

#endif
