/* A real interpreter as the server under test. It reads its script from its standard input.
 * Its spinners count into memory that we share, so reading them never touches its GIL. */
#ifndef LAB_MEASURE_SUBJECT_PYTHON_H
#define LAB_MEASURE_SUBJECT_PYTHON_H

#include "lab/measure/subject_kind.h"

extern const struct subject_kind subject_python;

int server_python(struct server_spec *server, const char *executable, struct error *error);

/* The same interpreter with a small web service in gunicorn, waitress or uvicorn. */
struct server_spec server_web(const struct server_spec *python, const char *module);

#endif
