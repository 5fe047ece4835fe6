/* convoy run: a command under the probe, and what its counters say. */
#ifndef LAB_WATCH_COMMAND_H
#define LAB_WATCH_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int run_main(int argc, char **argv);

#endif
