/* The parts of a result that name code. */
#ifndef LAB_DIAGNOSE_SUMMARY_CODE_H
#define LAB_DIAGNOSE_SUMMARY_CODE_H

#include "lab/diagnose/roster.h"
#include "lab/result/run_result.h"

/* `code` may be NULL. */
struct run_code describe_code(const struct code *code);

/* The result has the roster's processes and their threads already. */
void describe_blame(struct run_result *result, const struct roster *roster);

#endif
