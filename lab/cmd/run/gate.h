/* --fail-on: the verdict as an exit status. */
#ifndef LAB_CMD_RUN_GATE_H
#define LAB_CMD_RUN_GATE_H

#include "lab/diagnose/process_list.h"

#define GATE_VERDICTS "convoy, long-holds, contention"

/* Clear of those that test runners and shells use. */
enum { EXIT_VERDICT = 90, EXIT_UNSEEN = 91 };

struct gate {
  bool fails[CAUSE_COUNT];
};

int gate_parse(struct gate *gate, const char *list, struct error *error);

/* After the command has ended. A helper, such as multiprocessing's, needs a moment to follow. */
void gate_await_survivors(struct process_list *list);

/* `list` is closed. Returns an exit status, and says on stderr why if it is not 0. */
int gate_judge(const struct gate *gate, const struct process_list *list);

#endif
