/* The commands of `convoy`. Each gets its own arguments, and returns an exit status. */
#ifndef LAB_COMMANDS_H
#define LAB_COMMANDS_H

int demo_main(int argc, char **argv);
int sweep_main(int argc, char **argv);
int run_main(int argc, char **argv);
int reproduce_main(int argc, char **argv);
int bench_main(int argc, char **argv);
int report_main(int argc, char **argv);
int live_main(int argc, char **argv);

#endif
