#include "stacks/versions.h"

#include <stddef.h>

/* For a new release, tests/stacks/layout.c prints the row. */
/* clang-format off */
static const struct layout layouts[] = {
    {6, false, LINES_BY_STEPS, ALWAYS_IN_DICT, false, {8, 16, 0}, {48, 72, 2}, {288, 856},
     {16, 24, 152, -1}, {8, 8, 16, 0, 0}, {0, 0, 0, 0}, {32, 24, 120, 0, 0},
     {96, 104, 0, 32, 36, 112, 0, 0, 0}, {0, 0, 0}},
    {7, false, LINES_BY_STEPS, ALWAYS_IN_DICT, false, {8, 16, 0}, {48, 72, 2}, {288, 856},
     {16, 24, 176, -1}, {8, 8, 40, 0, -664}, {0, 0, 0, 0}, {32, 24, 104, 0, 0},
     {96, 104, 0, 32, 36, 112, 0, 0, 0}, {-580, 0, 0}},
    {8, false, LINES_BY_STEPS, ALWAYS_IN_DICT, false, {8, 16, 0}, {48, 72, 2}, {288, 872},
     {16, 24, 176, -1}, {8, 8, 56, 0, -640}, {0, 0, 0, 0}, {32, 24, 104, 0, 0},
     {104, 112, 0, 36, 40, 120, 0, 0, 0}, {-588, 0, 0}},
    {9, false, LINES_BY_STEPS, ALWAYS_IN_DICT, false, {8, 16, 0}, {48, 72, 2}, {288, 864},
     {16, 24, 176, -1}, {8, 8, 856, 816, 0}, {0, 0, 0, 0}, {32, 24, 104, 0, 0},
     {104, 112, 0, 36, 40, 120, 0, 0, 0}, {0, 76, 0}},
    {10, false, LINES_BY_RANGES, ALWAYS_IN_DICT, false, {8, 16, 0}, {48, 72, 2}, {288, 872},
     {16, 24, 176, -1}, {8, 8, 856, 816, 0}, {0, 0, 0, 0}, {32, 24, 96, 0, 0},
     {104, 112, 0, 36, 40, 120, 0, 0, 0}, {0, 72, 0}},
    {11, false, LINES_BY_LOCATIONS, BEFORE_DICT, true, {8, 16, -24}, {48, 72, 2}, {288, 872},
     {16, 56, 152, 8}, {16, 8, 888, 848, 0}, {0, 0, 0, 0}, {32, 48, 56, 69, 0},
     {112, 120, 128, 48, 72, 136, 184, 168, 0}, {0, 104, 0}},
    {12, false, LINES_BY_LOCATIONS, IN_PLACE_OF_DICT, true, {8, 16, -24}, {40, 56, 2}, {288, 880},
     {16, 56, 136, 0}, {72, 8, 944, 312, 0}, {0, 0, 0, 0}, {0, 8, 56, 70, 0},
     {112, 120, 128, 48, 68, 136, 192, 176, 0}, {0, 372, 0}},
    {13, false, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {8, 16, -24}, {40, 56, 2}, {288, 880},
     {16, 72, 152, -1}, {7344, 8, 0, 0, 0}, {7376, 88, 80, 576}, {0, 8, 56, 70, 0},
     {112, 120, 128, 48, 68, 136, 200, 184, 0}, {0, 0, 24}},
    {13, true, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {24, 32, -8}, {56, 72, 2}, {304, 896},
     {16, 72, 152, -1}, {7344, 8, 0, 0, 0}, {7376, 88, 80, 576}, {0, 8, 56, 70, 0},
     {128, 136, 144, 64, 84, 152, 216, 200, 0}, {0, 0, 24}},
    {14, false, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {8, 16, -24}, {40, 56, 2}, {288, 880},
     {16, 72, 152, -1}, {7344, 8, 0, 0, 0}, {7384, 96, 88, 656}, {0, 8, 56, 74, 0},
     {112, 120, 128, 48, 68, 136, 208, 192, 0}, {0, 0, 24}},
    {14, true, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {24, 32, -8}, {56, 72, 8}, {304, 896},
     {16, 72, 152, -1}, {7344, 8, 0, 0, 0}, {7384, 96, 88, 656}, {0, 8, 56, 78, 72},
     {128, 136, 144, 64, 84, 152, 232, 208, 224}, {0, 0, 24}},
    {15, false, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {8, 16, -24}, {40, 56, 2}, {288, 888},
     {16, 72, 176, -1}, {7336, 8, 0, 0, 0}, {7376, 96, 88, 760}, {0, 8, 56, 74, 0},
     {112, 120, 128, 48, 68, 136, 208, 192, 0}, {0, 0, 24}},
    {15, true, LINES_BY_LOCATIONS, AFTER_OBJECT, true, {24, 32, -8}, {56, 72, 8}, {304, 904},
     {16, 72, 176, -1}, {7336, 8, 0, 0, 0}, {7376, 96, 88, 760}, {0, 8, 56, 78, 72},
     {128, 136, 144, 64, 84, 152, 232, 208, 224}, {0, 0, 24}},
};
/* clang-format on */

const struct layout *layout_of(const char *version, bool is_free_threaded) {
  if (sizeof(void *) != 8 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || version[0] != '3' ||
      version[1] != '.')
    return NULL;
  int32_t minor = 0;
  for (version += 2; *version >= '0' && *version <= '9' && minor < 100; version++)
    minor = 10 * minor + (*version - '0');
  for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++)
    if (layouts[i].minor == minor && layouts[i].is_free_threaded == is_free_threaded)
      return &layouts[i];
  return NULL;
}
