#include "lab/report/sections/answer.h"

#include "lab/report/sections/advice.h"
#include "lab/report/sections/answer_words.h"
#include "lab/report/sections/grid.h"
#include "lab/report/sections/pinning.h"
#include "lab/report/sections/slowdown.h"

static void warn_of(const struct answer *answer, enum cell_flag flag, const char *what) {
  size_t flagged = cells_count_flagged(answer->cells, flag);
  if (flagged > 0)
    page_text(answer->page, "%s in %zu of the %zu cells, which blurs what follows.", what, flagged,
              answer->cells.count);
}

void section_answer(struct page *page, const struct result *result, double keep_work) {
  struct cells cells = cells_with_rps(result->cells);
  struct answer answer = {page,      cells, cells_varying(cells), findings_of(result->cells),
                          keep_work, result};
  findings_judge(&answer.findings);
  if (cells.count > 0) {
    warn_of(&answer, CELL_BUSY, "Other processes were using the CPUs");
    warn_of(&answer, CELL_STEAL, "The hypervisor withheld CPU time");
    answer_slowdown(&answer);
    answer_advice(&answer);
    answer_grid(&answer);
    answer_pinning(&answer);
  }
  findings_free(&answer.findings);
  cells_free(&cells);
}
