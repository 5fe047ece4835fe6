/* convoy sweep: options to a plan, the plan to runs, the runs to a report. */
#ifndef LAB_SWEEP_SWEEP_H
#define LAB_SWEEP_SWEEP_H

/* Gets its own arguments, and returns an exit status. */
int sweep_main(int argc, char **argv);

#endif
