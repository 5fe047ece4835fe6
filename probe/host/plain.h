/* What the probe uses in place of libc's own functions. Those take locks, allocate, are points at
 * which a thread can be cancelled, or tie the library to the glibc that built it. These may change
 * errno, and do nothing else that a program could notice. */
#ifndef PROBE_HOST_PLAIN_H
#define PROBE_HOST_PLAIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* Reads decimal digits, and moves `*text` past them. Too many give UINT64_MAX. */
uint64_t plain_number(const char **text);

/* As open, with O_CLOEXEC; as read; as close. */
int plain_open(const char *path, int flags);
ssize_t plain_read(int fd, void *bytes, size_t size);
void plain_close(int fd);

/* A file's start, with a space for each zero byte. Returns whether it could be opened. */
bool plain_read_text(const char *path, char *text, size_t size);

/* It may wake early. */
void plain_sleep(uint64_t ns);

/* To stderr, unless that would block or raise SIGPIPE. */
void plain_complain(const char *line);

/* Whether that pointer is stored at an address. The memory may be gone, and then it is not. */
bool plain_is_stored(const void *address, const void *pointer);

#endif
