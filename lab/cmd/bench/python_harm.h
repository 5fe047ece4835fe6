/* Programs with no convoy: what each cure costs them. */
#ifndef LAB_CMD_BENCH_PYTHON_HARM_H
#define LAB_CMD_BENCH_PYTHON_HARM_H

#include "lab/cmd/bench/python_parts.h"

int python_bench_harm(struct python_bench *bench);

#endif
