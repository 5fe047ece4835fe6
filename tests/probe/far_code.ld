/* Moves one function far from the rest of the code, into a segment of its own, as BOLT does with
 * those that are hot. */
SECTIONS {
  .far 0x20000000 : { *getversion.o(.text .text.*) }
} INSERT AFTER .bss;
