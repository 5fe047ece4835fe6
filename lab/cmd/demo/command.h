/* convoy demo: measures the story's cells and tells it. */
#ifndef LAB_CMD_DEMO_COMMAND_H
#define LAB_CMD_DEMO_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int demo_main(int argc, char **argv);

#endif
