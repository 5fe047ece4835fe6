#include "lab/cmd/bench/hash.h"

#include "common/program.h"
#include "common/work.h"
#include "lab/cmd/bench/timed_threads.h"

#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>

#define MESSAGES 8

static const int64_t thread_counts[] = {1, 2, 4, 8};

static const struct flag flags[] = {
    BENCH_RUNS("3"),
    {"size", FLAG_SIZE, BENCH_AT(size), "64M", "Bytes in each of the eight messages", 1, 1 << 30,
     .letter = 's'},
    {0},
};

struct job {
  size_t size;
  unsigned char *data; /* message i starts i bytes in */
  bool release;
  unsigned char expected[MESSAGES][SHA256_DIGEST_LENGTH];
  unsigned char digests[MESSAGES][SHA256_DIGEST_LENGTH];
  int64_t checked, wrong;
};

static int hash_share(struct timed_thread *member) {
  struct job *job = member->threads->shared;
  int err = 0;
  for (int64_t i = member->index; i < MESSAGES && err == 0; i += member->threads->size) {
    if (job->release)
      convoy_gil_release(member->thread);
    SHA256(job->data + i, job->size, job->digests[i]);
    err = job->release ? convoy_gil_acquire(member->thread) : convoy_gil_checkpoint(member->thread);
  }
  return err;
}

static double measure(void *context, size_t index) {
  struct job *job = context;
  job->release = index % 2 == 0;
  memset(job->digests, 0, sizeof job->digests);
  struct timed_threads threads = {
      .size = thread_counts[index / 2], .body = hash_share, .shared = job};
  double seconds = timed_threads_time(&threads, NULL);
  for (int i = 0; i < MESSAGES && !interrupted(); i++, job->checked++)
    job->wrong += memcmp(job->digests[i], job->expected[i], SHA256_DIGEST_LENGTH) != 0;
  return seconds;
}

/* The expected digests come from one thread and no GIL, after a test vector of FIPS 180. */
static void prepare(struct job *job) {
  static const unsigned char of_abc[] = {0xba, 0x78, 0x16, 0xbf, 0x8f, 0x01, 0xcf, 0xea};
  job->wrong = !SHA256((const unsigned char *)"abc", 3, job->expected[0]) ||
               memcmp(job->expected[0], of_abc, sizeof of_abc) != 0;
  job->data = must_allocate(job->size + MESSAGES + sizeof(uint64_t), 1);
  uint64_t state = WORK_SEED;
  for (size_t at = 0; at < job->size + MESSAGES; at += sizeof state) {
    state = work_unit(state);
    memcpy(job->data + at, &state, sizeof state);
  }
  for (int i = 0; i < MESSAGES; i++)
    SHA256(job->data + i, job->size, job->expected[i]);
}

static int run(struct result *result, const struct bench_options *options) {
  static const struct column columns[] = {
      {"threads", "Threads", "count"},         {"released.elapsed_s.median", "GIL released", "s"},
      {"released.relative_time", "", "ratio"}, {"held.elapsed_s.median", "GIL held", "s"},
      {"held.relative_time", "", "ratio"},     {0}};
  struct job job = {.size = (size_t)options->size};
  prepare(&job);
  struct spread *times =
      bench_interleave("hash", 2 * COUNT_OF(thread_counts), options->runs, measure, &job);
  json_t *table = table_add(
      result_tables(result), "hash",
      text_of("SHA-256 of %d messages of %s", MESSAGES, units_exact(QUANTITY_SIZE, options->size).s)
          .s,
      columns);
  for (size_t i = 0; i < COUNT_OF(thread_counts); i++) {
    json_t *row = table_add_row(table);
    field_put_count(row, "threads", thread_counts[i]);
    json_object_set_new(row, "released", bench_timing_to_json(times[2 * i], times[0]));
    json_object_set_new(row, "held", bench_timing_to_json(times[2 * i + 1], times[1]));
  }
  field_put_count(table, "digests_checked", job.checked);
  field_put_count(table, "digests_wrong", job.wrong);
  table_add_note(table, "Ratios are against one thread's time. %lld digests checked, %lld wrong.",
                 (long long)job.checked, (long long)job.wrong);
  free(times);
  free(job.data);
  return job.wrong > 0 ? report_failure(&(struct error){"a digest was wrong"}) : EXIT_DONE;
}

const struct benchmark bench_hash = {"hash", "SHA-256 with the lock released, and with it held",
                                     flags, run};
