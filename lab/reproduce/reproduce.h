/* convoy reproduce: measures the published tables. */
#ifndef LAB_REPRODUCE_REPRODUCE_H
#define LAB_REPRODUCE_REPRODUCE_H

/* Gets its own arguments, and returns an exit status. */
int reproduce_main(int argc, char **argv);

#endif
