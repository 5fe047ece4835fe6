/* The unit of computation: what one bytecode is to an interpreter. */
#ifndef COMMON_WORK_H
#define COMMON_WORK_H

#include <stdint.h>

#define WORK_SEED UINT64_C(0x9e3779b97f4a7c15)

/* Eight steps of Marsaglia's xorshift, some 50 cycles. Each step needs the one before, so neither
 * the compiler nor the processor can cut it short. */
static inline uint64_t work_unit(uint64_t state) {
  for (int i = 0; i < 8; i++) {
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
  }
  __asm__ volatile("" : "+r"(state)); /* computed here and now, though nobody reads the result */
  return state;
}

#endif
