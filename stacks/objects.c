#include "stacks/objects.h"

#include <string.h>

#define MOST_ENTRIES 65536
#define LONGEST_KEY 16
#define WORD 8

/* These are the same in every release. They count from an object's body, or from its keys. */
enum { TYPE_NAME = 8, TYPE_SIZE = 16, TEXT_STATE = 16, DICT_KEYS = 16, DICT_VALUES = 24 };
enum { KEYS_LOG_INDEX_BYTES = 9, KEYS_KIND = 10, KEYS_COUNT = 24, KEYS_INDEX = 32 };
enum { OLD_KEYS_SIZE = 8, OLD_KEYS_COUNT = 32, OLD_KEYS_INDEX = 40 };
enum { TEXT_WIDTH = 7, TEXT_IS_COMPACT = 8, TEXT_IS_ASCII = 16 };

static uint64_t body_member(struct heap *heap, uint64_t object, int32_t offset) {
  return heap_member(heap, object, heap->layout->object.body + offset);
}

/* No symbol is needed: the first object of a kind is known by its type's name. */
bool object_is(struct heap *heap, uint64_t object, enum kind kind) {
  static const char *const names[KINDS] = {"str", "code", "dict"};
  uint64_t type = object != 0 ? heap_member(heap, object, heap->layout->object.type) : 0;
  if (type != 0 && type != heap->types[kind]) {
    char name[sizeof "code"];
    size_t size = strlen(names[kind]) + 1;
    memory_read(&heap->memory, body_member(heap, type, TYPE_NAME), name, size);
    if (memcmp(name, names[kind], size) == 0)
      heap->types[kind] = type;
  }
  return type != 0 && type == heap->types[kind];
}

/* Returns its length. A lone surrogate, as from a file name that is not UTF-8, gives "?". */
static size_t encode(uint32_t point, unsigned char bytes[4]) {
  if (point == 0 || point > 0x10ffff || (point >= 0xd800 && point < 0xe000))
    point = '?';
  size_t length = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  for (size_t i = length - 1; i > 0; i--, point >>= 6)
    bytes[i] = (unsigned char)(0x80 | (point & 0x3f));
  bytes[0] = (unsigned char)(length > 1 ? 0xff00u >> length | point : point);
  return length;
}

bool text_read(struct heap *heap, uint64_t text, char *to, size_t size, bool keeps_end) {
  const struct layout *layout = heap->layout;
  *to = '\0';
  if (!object_is(heap, text, KIND_TEXT))
    return false;
  uint64_t state = body_member(heap, text, TEXT_STATE) >> layout->text.kind_bit;
  uint64_t length = body_member(heap, text, 0);
  size_t width = state & TEXT_WIDTH;
  if (!(state & TEXT_IS_COMPACT) || (width != 1 && width != 2 && width != 4))
    return false;
  bool is_ascii = state & TEXT_IS_ASCII;
  uint64_t start = text + (uint64_t)(is_ascii ? layout->text.ascii : layout->text.wide);
  size_t used = 0;
  if (is_ascii) {
    used = length < size ? (size_t)length : size - 1;
    memory_read(&heap->memory, keeps_end ? start + length - used : start, to, used);
  }
  for (uint64_t i = 0; i < length && !is_ascii; i++) {
    uint32_t point = 0;
    unsigned char bytes[4];
    memory_read(&heap->memory, start + width * (keeps_end ? length - 1 - i : i), &point, width);
    size_t more = encode(point, bytes);
    if (used + more >= size)
      break;
    if (keeps_end)
      memmove(to + more, to, used);
    memcpy(keeps_end ? to : to + used, bytes, more);
    used += more;
  }
  to[used] = '\0';
  return true;
}

/* Each entry is a key and a value, with the key's hash in front unless all keys are strings. */
struct entries {
  uint64_t first, count;
  bool have_hashes;
};

static struct entries entries_of(struct heap *heap, uint64_t keys) {
  struct memory *memory = &heap->memory;
  if (heap->layout->has_small_keys) {
    uint64_t index_bytes = UINT64_C(1) << memory_byte(memory, keys + KEYS_LOG_INDEX_BYTES) % 64;
    return (struct entries){keys + KEYS_INDEX + index_bytes, memory_word(memory, keys + KEYS_COUNT),
                            memory_byte(memory, keys + KEYS_KIND) == 0};
  }
  uint64_t size = memory_word(memory, keys + OLD_KEYS_SIZE);
  uint64_t index_bytes = size * (size <= UINT8_MAX ? 1 : size <= UINT16_MAX ? 2 : 4);
  return (struct entries){keys + OLD_KEYS_INDEX + index_bytes,
                          memory_word(memory, keys + OLD_KEYS_COUNT), true};
}

static bool is_named(struct heap *heap, uint64_t key, const char *name) {
  char text[LONGEST_KEY];
  return key != 0 && body_member(heap, key, 0) == strlen(name) &&
         text_read(heap, key, text, sizeof text, false) && strcmp(text, name) == 0;
}

/* Instances share their keys, and then have `values` apart. A small number is its own hash. */
static uint64_t find(struct heap *heap, uint64_t keys, uint64_t values, const char *name,
                     uint64_t number) {
  struct memory *memory = &heap->memory;
  const struct entries entries = entries_of(heap, keys);
  uint64_t first_value = values + (heap->layout->attributes == AFTER_OBJECT ? WORD : 0);
  for (uint64_t i = 0; i < entries.count && i < MOST_ENTRIES && !memory->has_failed; i++) {
    uint64_t key = entries.first + WORD * (entries.have_hashes ? 3 * i + 1 : 2 * i);
    if (name ? is_named(heap, memory_word(memory, key), name)
             : entries.have_hashes && memory_word(memory, key - WORD) == number &&
                   memory_word(memory, key) != 0)
      return memory_word(memory, values != 0 ? first_value + WORD * i : key + WORD);
  }
  return 0;
}

uint64_t dict_find(struct heap *heap, uint64_t dict, const char *name, uint64_t number) {
  if (!object_is(heap, dict, KIND_DICT))
    return 0;
  return find(heap, body_member(heap, dict, DICT_KEYS), body_member(heap, dict, DICT_VALUES), name,
              number);
}

uint64_t instance_find(struct heap *heap, uint64_t instance, const char *name) {
  const struct layout *layout = heap->layout;
  uint64_t type = heap_member(heap, instance, layout->object.type);
  uint64_t dict =
      layout->attributes == ALWAYS_IN_DICT
          ? heap_member(heap, instance + heap_member(heap, type, layout->type.dict_offset), 0)
          : heap_member(heap, instance, layout->object.dict);
  uint64_t values = 0;
  if (layout->attributes == BEFORE_DICT && dict == 0)
    values = heap_member(heap, instance, layout->object.dict - WORD);
  else if (layout->attributes == IN_PLACE_OF_DICT && dict % 2 == 1)
    values = dict + 1;
  else if (layout->attributes == AFTER_OBJECT && dict == 0)
    values = instance + body_member(heap, type, TYPE_SIZE);
  return values != 0
             ? find(heap, heap_member(heap, type, layout->type.shared_keys), values, name, 0)
             : dict_find(heap, dict, name, 0);
}
