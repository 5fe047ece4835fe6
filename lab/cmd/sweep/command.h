/* convoy sweep: options to a plan, the plan to runs, the runs to a report. */
#ifndef LAB_CMD_SWEEP_COMMAND_H
#define LAB_CMD_SWEEP_COMMAND_H

/* Gets its own arguments, and returns an exit status. */
int sweep_main(int argc, char **argv);

#endif
