/* Benchmarks. Each is one file and one row in command.c, and leaves tables in a result document. */
#ifndef LAB_CMD_BENCH_BENCH_H
#define LAB_CMD_BENCH_BENCH_H

#include "common/flag.h"
#include "lab/cmd/bench/targets.h"
#include "lab/result/result.h"
#include "lab/result/spread.h"

/* A benchmark's flags fill in those of these that it uses. */
struct bench_options {
  int64_t runs;
  int64_t count;
  int64_t size;
  int64_t threads;
  int64_t duration;
  int64_t policy;
  int64_t interval;
  int64_t part;
  const char *python;
};

#define BENCH_AT(member) offsetof(struct bench_options, member)
#define BENCH_RUNS(fallback)                                                                       \
  { "runs", FLAG_COUNT, BENCH_AT(runs), fallback, "Repeats, interleaved", 1, .max = 1000 }

struct benchmark {
  const char *name;
  const char *about;
  const struct flag *flags;
  /* Returns an exit status. It stops early, with what it has, if interrupted. */
  int (*run)(struct result *result, const struct bench_options *options);
};

/* Measures case 0, 1, ... `cases` - 1, and that `runs` times over. `measure` gives NaN for a run
 * without a result. Returns each case's spread, to be freed. */
struct spread *bench_interleave(const char *name, size_t cases, int64_t runs,
                                double (*measure)(void *context, size_t index), void *context);

/* For differences that are smaller than the machine's drift: appends `count` of {"first", "second",
 * "ratio"} to `pairs`, each measured back to back. Stops and returns false at a NaN or a signal. */
bool bench_pairs(json_t *pairs, int64_t count, double (*measure)(void *context, bool is_first),
                 void *context);

/* Adds their median ratio to a table of targets, and returns the row. Takes over `pairs`. */
json_t *bench_add_pairs(json_t *table, const char *what, json_t *pairs, enum bound bound,
                        double limit);

/* {"elapsed_s": the spread, "relative_time": its median over that of `base`}. */
json_t *bench_timing_to_json(struct spread seconds, struct spread base);

/* Prints a finished result's figures, or its JSON, which has the targets too; and saves it. Returns
 * an exit status. */
struct bench_output {
  int64_t json;
  const char *path;
};
extern const struct flag bench_output_flags[];
int bench_finish(struct result *result, const struct bench_output *output, int status);

#endif
