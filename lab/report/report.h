/* Reports. Documents are laid out as a page of blocks, and a format renders the page. */
#ifndef LAB_REPORT_REPORT_H
#define LAB_REPORT_REPORT_H

#include "lab/report/layout.h"

#define DEFAULT_KEEP_WORK "90%"
#define KEEP_WORK_HELP "The share of the spinners' work that the advice has to keep"

/* A JSON array of {"name", "document"}. */
void report_add_input(json_t *inputs, const char *name, json_t *document);

const char *report_format_name(size_t index);

/* The format that a file name suggests, or -1. */
int64_t report_format_for(const char *path);

/* `keep_work` may be NaN, for each result's own. */
int report_write(const json_t *inputs, int64_t format, double keep_work, const char *path,
                 struct error *error);

/* To standard output, for a terminal. */
void report_print(json_t *document, unsigned parts);
void report_print_to(FILE *stream, json_t *document, unsigned parts);

#endif
