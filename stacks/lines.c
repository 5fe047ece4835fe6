#include "stacks/lines.h"

#define BYTES_DATA 16 /* from the object's body */
#define LONGEST_TABLE (1 << 20)
#define NO_LINE (-128)

/* The kinds of entry in a table of locations. Those below the first stay on the line. */
enum { SAME_LINE = 10, TWO_LINES_ON = 12, WITHOUT_COLUMNS = 13, LONG_FORM = 14 };

struct table {
  struct memory *memory;
  uint64_t at, end;
};

static bool has_more(const struct table *table) {
  return table->at < table->end && !table->memory->has_failed;
}

static uint8_t take(struct table *table) {
  return memory_byte(table->memory, table->at++);
}

/* Six bits to a byte, least first, and the sign in the lowest. */
static int64_t peek_signed(struct table table) {
  int64_t number = 0;
  for (unsigned shift = 0, byte = 0x40; (byte & 0x40) && shift < 32; shift += 6) {
    byte = take(&table);
    number |= (int64_t)(byte & 0x3f) << shift;
  }
  return number & 1 ? -(number >> 1) : number >> 1;
}

/* Up to 3.9: each pair says how far it is to the next change of line, and what the change is. */
static int64_t by_steps(struct table table, int64_t line, int64_t offset) {
  while (has_more(&table) && (offset -= take(&table)) >= 0)
    line += (int8_t)take(&table);
  return line;
}

/* In 3.10: each pair has the length of a range, and the change that leads to its line. */
static int64_t by_ranges(struct table table, int64_t line, int64_t offset) {
  while (has_more(&table) && offset >= 0) {
    offset -= take(&table);
    int8_t change = (int8_t)take(&table);
    line += change == NO_LINE ? 0 : change;
  }
  return offset < 0 ? line : -1;
}

/* From 3.11: only the first byte of an entry has the top bit, and then its kind and its length. */
static int64_t by_locations(struct table table, int64_t line, int64_t offset) {
  while (has_more(&table) && offset >= 0) {
    unsigned byte = take(&table);
    unsigned kind = byte >> 3 & 15;
    if (byte < 0x80)
      continue;
    offset -= 2 * (int64_t)((byte & 7) + 1);
    if (kind == WITHOUT_COLUMNS || kind == LONG_FORM)
      line += peek_signed(table);
    else if (kind > SAME_LINE && kind <= TWO_LINES_ON)
      line += kind - SAME_LINE;
  }
  return offset < 0 ? line : -1;
}

int64_t line_at(struct heap *heap, uint64_t code, int64_t offset) {
  const struct layout *layout = heap->layout;
  uint64_t body = heap_member(heap, code, layout->code.lines) + (uint64_t)layout->object.body;
  uint64_t size = memory_word(&heap->memory, body);
  const struct table table = {&heap->memory, body + BYTES_DATA,
                              body + BYTES_DATA + (size < LONGEST_TABLE ? size : LONGEST_TABLE)};
  int64_t first = memory_int(&heap->memory, code + (uint64_t)layout->code.first_line);
  if (layout->line_table == LINES_BY_STEPS)
    return by_steps(table, first, offset);
  return (layout->line_table == LINES_BY_RANGES ? by_ranges : by_locations)(table, first, offset);
}
