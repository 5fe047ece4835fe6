/* Which file an address belongs to, by the kernel's account. */
#ifndef PROBE_MAPS_H
#define PROBE_MAPS_H

#include <stdint.h>

/* Where the start of that file is mapped, and can be read; or 0. */
uintptr_t maps_start_of_file(uintptr_t address);

#endif
