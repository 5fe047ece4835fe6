/* convoy reproduce: measures the published tables. */
#ifndef LAB_CMD_REPRODUCE_COMMAND_H
#define LAB_CMD_REPRODUCE_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int reproduce_main(int argc, char **argv);

#endif
