/* Servers beside spinners in a real interpreter: what a shorter interval does, and what lend does.
 */
#ifndef LAB_CMD_BENCH_PYTHON_SERVERS_H
#define LAB_CMD_BENCH_PYTHON_SERVERS_H

#include "lab/cmd/bench/python_parts.h"

int python_bench_echo(struct python_bench *bench);
int python_bench_web(struct python_bench *bench);

#endif
