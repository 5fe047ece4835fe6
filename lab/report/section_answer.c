/* What a sweep leads with. */
#include "lab/report/answer.h"
#include "lab/result/cells.h"

void section_answer(struct page *page, const json_t *all_cells, double keep_work) {
  json_t *cells = cells_with_rps(all_cells);
  struct answer answer = {page, cells, cells_varying(cells), findings_of(all_cells), keep_work};
  findings_judge(&answer.findings);
  if (json_array_size(cells) > 0) {
    answer_slowdown(&answer);
    answer_advice(&answer);
    answer_grid(&answer);
    answer_pinning(&answer);
  }
  findings_free(&answer.findings);
  json_decref(cells);
}
