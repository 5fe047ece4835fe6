/* Which file an address belongs to, by the kernel's account. */
#ifndef PROBE_HOST_MAPS_H
#define PROBE_HOST_MAPS_H

#include <stddef.h>
#include <stdint.h>

/* Where `size` bytes of that file, from `offset` on, are mapped and can be read; or 0. */
uintptr_t maps_find_in_file(uintptr_t address, uint64_t offset, size_t size);

#endif
