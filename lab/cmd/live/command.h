/* convoy live: the options, and the loop of keys and frames. */
#ifndef LAB_CMD_LIVE_COMMAND_H
#define LAB_CMD_LIVE_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int live_main(int argc, char **argv);

#endif
