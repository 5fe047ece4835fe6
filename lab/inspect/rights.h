/* What it takes to look into a process, in words that name what we lack. */
#ifndef LAB_INSPECT_RIGHTS_H
#define LAB_INSPECT_RIGHTS_H

enum right {
  RIGHT_TO_TRACE,
  RIGHT_TO_ATTACH, /* another user's System V segment */
  RIGHT_TO_MAP     /* what a process has mapped, through /proc/PID/map_files */
};

/* For a deed that was refused: "DEED takes ...". The same words are always at the same address. */
const char *rights_needed(const char *deed, enum right right);

#endif
