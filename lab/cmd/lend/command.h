#ifndef LAB_CMD_LEND_COMMAND_H
#define LAB_CMD_LEND_COMMAND_H

int lend_main(int argc, char **argv);

#endif
