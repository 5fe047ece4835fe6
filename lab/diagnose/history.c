#include "lab/diagnose/history.h"

int64_t history_step(const struct history *history) {
  return HISTORY_FIRST_STEP << history->doublings;
}

static void double_steps(struct history *history) {
  for (size_t i = 0; i < HISTORY_STEPS; i++) {
    const struct losses step = history->steps[i];
    history->steps[i] = (struct losses){{0}};
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
      history->steps[i / 2].seconds[cause] += step.seconds[cause];
  }
  history->count = (history->count + 1) / 2;
  history->doublings++;
}

void history_add(struct history *history, struct history_mark *mark, struct history_mark now) {
  now.at = max64(now.at, mark->at + 1);
  while (now.at > HISTORY_STEPS * history_step(history))
    double_steps(history);
  int64_t step = history_step(history);
  for (int64_t i = mark->at / step; i * step < now.at; i++) {
    int64_t overlap = min64(now.at, (i + 1) * step) - max64(mark->at, i * step);
    double part = (double)overlap / (double)(now.at - mark->at);
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
      history->steps[i].seconds[cause] +=
          part * (now.losses.seconds[cause] - mark->losses.seconds[cause]);
    history->count = (size_t)max64((int64_t)history->count, i + 1);
  }
  *mark = now;
}
