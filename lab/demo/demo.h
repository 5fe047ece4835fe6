/* convoy demo: measures the story's cells and tells it. */
#ifndef LAB_DEMO_DEMO_H
#define LAB_DEMO_DEMO_H

/* Gets its own arguments, and returns an exit status. */
int demo_main(int argc, char **argv);

#endif
