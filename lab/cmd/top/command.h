#ifndef LAB_CMD_TOP_COMMAND_H
#define LAB_CMD_TOP_COMMAND_H

int top_main(int argc, char **argv);

#endif
