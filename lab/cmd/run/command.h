/* convoy run: a command under the probe, and what its counters say. */
#ifndef LAB_CMD_RUN_COMMAND_H
#define LAB_CMD_RUN_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int run_main(int argc, char **argv);

#endif
