/* Short names for other people's servers. */
#ifndef LAB_MEASURE_SERVER_NAME_H
#define LAB_MEASURE_SERVER_NAME_H

#include "lab/result/server.h"

/* The program, and the script or module that it runs if it names one: "socat", "ruby echo.rb". */
struct text server_name_of(const char *command);

/* Makes the names of an array of servers distinct. Namesakes get the words in which their commands
 * differ, and one that is given twice a number: "socat -v", "CPython 3.11.7 #2". */
void server_names_tell_apart(struct server_spec *servers, size_t count);

#endif
