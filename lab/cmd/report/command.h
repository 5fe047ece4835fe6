/* convoy report: reads files, and renders them. */
#ifndef LAB_CMD_REPORT_COMMAND_H
#define LAB_CMD_REPORT_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int report_main(int argc, char **argv);

#endif
