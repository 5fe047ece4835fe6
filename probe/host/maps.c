/* A line of /proc/self/maps is "START-END MODE OFFSET DEVICE INODE PATH". */
#include "probe/host/maps.h"

#include "probe/host/plain.h"

#include <fcntl.h>

enum field { START, END, MODE, OFFSET, DEVICE, INODE, PATH };

struct mapping {
  /* Each is read as hexadecimal, which for an inode is good enough to compare. */
  uint64_t fields[PATH];
  bool is_readable;
};

struct reader {
  int fd;
  ssize_t length, at;
  char bytes[1024];
};

/* 0 at the end. */
static char next_byte(struct reader *reader) {
  if (reader->at == reader->length) {
    reader->length = plain_read(reader->fd, reader->bytes, sizeof reader->bytes);
    reader->at = 0;
  }
  return (char)(reader->at < reader->length ? reader->bytes[reader->at++] : 0);
}

static bool next_mapping(struct reader *reader, struct mapping *mapping) {
  enum field field = START;
  char byte;
  *mapping = (struct mapping){0};
  while ((byte = next_byte(reader)) != '\0' && byte != '\n') {
    if (field == PATH)
      continue;
    if (byte == (field == START ? '-' : ' '))
      field++;
    else if (field == MODE)
      mapping->is_readable |= byte == 'r';
    else
      mapping->fields[field] =
          mapping->fields[field] * 16 + (uint64_t)(byte <= '9' ? byte - '0' : byte - 'a' + 10);
  }
  return byte != '\0';
}

uintptr_t maps_find_in_file(uintptr_t address, uint64_t offset, size_t size) {
  struct reader reader = {.fd = plain_open("/proc/self/maps", O_RDONLY)};
  if (reader.fd < 0)
    return 0;
  uint64_t inode = 0;
  uint64_t found = 0; /* the first place, in the latest file */
  bool is_its_file = false;
  for (struct mapping mapping; next_mapping(&reader, &mapping);) {
    const uint64_t *field = mapping.fields;
    if (field[INODE] == 0)
      continue;
    if (field[INODE] != inode && is_its_file)
      break;
    found = field[INODE] == inode ? found : 0;
    inode = field[INODE];
    is_its_file |= field[START] <= address && address < field[END];
    if (found == 0 && mapping.is_readable && field[OFFSET] <= offset &&
        offset + size <= field[OFFSET] + field[END] - field[START])
      found = field[START] + offset - field[OFFSET];
  }
  plain_close(reader.fd);
  return is_its_file ? (uintptr_t)found : 0;
}
