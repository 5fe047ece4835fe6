#include "lab/cmd/run/gate.h"

#include "common/flag.h"
#include "common/program.h"

#include <string.h>

#define GRACE (2 * SECOND)

static const char *cause_name(size_t index) {
  return index < CAUSE_COUNT ? diagnosis_name((enum diagnosis)index) : NULL;
}

int gate_parse(struct gate *gate, const char *list, struct error *error) {
  do {
    list += strspn(list, " ");
    size_t length = strcspn(list, ",");
    struct text name = text_of("%.*s", (int)length, list);
    for (char *end = name.s + strlen(name.s); end > name.s && end[-1] == ' ';)
      *--end = '\0';
    int64_t cause;
    if (strcmp(name.s, diagnosis_name(DIAGNOSIS_UNOBSERVED)) != 0) { /* which always fails */
      if (choice_parse(cause_name, name.s, &cause, error) < 0)
        return -1;
      gate->fails[cause] = true;
    }
    list += length;
  } while (*list++ == ',');
  return 0;
}

static bool has_survivors(const struct process_list *list) {
  for (size_t index = 0; index < BOARD_PROCESSES; index++)
    if (list->tracked[index] && !list->map->board->processes[index].is_foreign)
      return true;
  return false;
}

void gate_await_survivors(struct process_list *list) {
  int64_t until = clock_now() + GRACE;
  do
    process_list_wait(list, -1);
  while (has_survivors(list) && clock_now() < until);
}

int gate_judge(const struct gate *gate, const struct process_list *list) {
  const struct roster *roster = &list->roster;
  for (size_t i = 0; i < roster->count; i++) {
    const struct judgement *judgement = &roster->entries[i].judgement;
    for (size_t rank = 0; rank < judgement->cause_count; rank++) {
      if (!gate->fails[judgement->causes[rank].cause])
        continue;
      complain("--fail-on: %s%s is %s", rank == 0 ? "the verdict" : "a further cause",
               i == 0 ? "" : " of one process", diagnosis_name(judgement->causes[rank].cause));
      return EXIT_VERDICT;
    }
  }
  if (!verdict_has_blind_spot(roster->entries, roster->count, list->map->board))
    return EXIT_DONE;
  complain("--fail-on: not all of the program could be seen, so it does not pass");
  return EXIT_UNSEEN;
}
