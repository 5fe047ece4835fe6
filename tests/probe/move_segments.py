"""move_segments.py FROM TO: copies a 64-bit library, with its list of segments
moved to a new segment at its end, as BOLT and patchelf leave it."""
import pathlib
import struct
import sys

LOAD, RELRO, READABLE = 1, 0x6474e552, 4
ALIGNMENT = 1 << 16
ENTRY = struct.Struct("<IIQQQQQQ")

data = bytearray(pathlib.Path(sys.argv[1]).read_bytes())
[start], [count] = (struct.unpack_from("<Q", data, 32),
                    struct.unpack_from("<H", data, 56))
entries = list(ENTRY.iter_unpack(data[start:start + count * ENTRY.size]))
# The new entry takes the place of one that the library can do without.
entries.remove(next(entry for entry in entries if entry[0] == RELRO))
data += bytes(-len(data) % ALIGNMENT)
address = max(entry[3] + entry[6] for entry in entries)
address += -address % ALIGNMENT
size = count * ENTRY.size
entries.append((LOAD, READABLE, len(data), address, address, size, size,
                ALIGNMENT))
struct.pack_into("<Q", data, 32, len(data))
data += b"".join(ENTRY.pack(*entry) for entry in entries)
pathlib.Path(sys.argv[2]).write_bytes(data)
