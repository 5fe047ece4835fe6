/* convoy bench: picks a benchmark. */
#ifndef LAB_CMD_BENCH_COMMAND_H
#define LAB_CMD_BENCH_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int bench_main(int argc, char **argv);

#endif
