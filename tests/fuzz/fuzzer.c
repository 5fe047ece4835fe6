/* The entry point for libFuzzer. CONVOY_FUZZ_TARGET names the target. */
#include "tests/fuzz/targets.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length) {
  const char *name = getenv("CONVOY_FUZZ_TARGET");
  const struct fuzz_target *target = fuzz_targets;
  while (target->name && (!name || strcmp(target->name, name) != 0))
    target++;
  char *text = calloc(length + 1, 1);
  if (!target->name || !text)
    abort();
  target->run(memcpy(text, data, length), length);
  free(text);
  return 0;
}
