/* A line of /proc/self/maps is "START-END MODE OFFSET DEVICE INODE PATH". */
#include "probe/maps.h"

#include "probe/plain.h"

#include <fcntl.h>

enum field { START, END, MODE, OFFSET, DEVICE, INODE, PATH };

struct mapping {
  uint64_t
      fields[PATH]; /* each read as hexadecimal, which for an inode is good enough to compare */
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

uintptr_t maps_start_of_file(uintptr_t address) {
  struct reader reader = {.fd = plain_open("/proc/self/maps", O_RDONLY)};
  if (reader.fd < 0)
    return 0;
  struct mapping first = {0}; /* of the latest file */
  struct mapping mapping;
  while (next_mapping(&reader, &mapping)) {
    if (mapping.fields[INODE] != 0 && mapping.fields[INODE] != first.fields[INODE])
      first = mapping;
    if (address < mapping.fields[END])
      break;
  }
  plain_close(reader.fd);
  bool is_found = mapping.fields[START] <= address && address < mapping.fields[END] &&
                  mapping.fields[INODE] != 0 && first.fields[OFFSET] == 0 && first.is_readable;
  return is_found ? (uintptr_t)first.fields[START] : 0;
}
