/* Reports on a block of code for the module `convoy`, whose process must not run our renderers. It
 * is not for people, and has no help. */
#ifndef LAB_CMD_BLOCK_COMMAND_H
#define LAB_CMD_BLOCK_COMMAND_H

#define BLOCK_COMMAND "--watched-block"

/* Standard input has a line of JSON, {"names": {TID: NAME}, "reason": TEXT, "no_lines": TEXT}, and
 * then a packed window, or nothing if there is a reason. The report goes to the file that is the
 * one argument, or without one to standard output.
 *
 * With the arguments of follow.h it first follows the block, and its report is then JSON. That
 * comes back in the line as "result", for each further report. */
int block_main(int argc, char **argv);

#endif
