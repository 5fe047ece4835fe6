#include "lab/diagnose/blame.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

/* Most threads with a shorter life get no sample, so they are settled together. */
#define OWN_ACCOUNT_NS (500 * MS)

struct account {
  int64_t tid;
  int64_t started_at;
  bool is_pooled;
  double total_s[SIDES], settled_s[SIDES];
  double scale; /* for its samples, on the side that is being settled */
};

static double total_of(const struct thread_snapshot *thread, enum side side) {
  return (double)(side == CAUSED ? thread->caused_ns : thread->tally.lock.wait_ns) / SECOND;
}

static int by_tid(const void *left, const void *right) {
  int64_t a = ((const struct account *)left)->tid;
  int64_t b = ((const struct account *)right)->tid;
  return (a > b) - (a < b);
}

static struct account *account_of(const struct blame *blame, int64_t tid) {
  return blame->account_count == 0 ? NULL
                                   : bsearch(&(struct account){tid}, blame->accounts,
                                             blame->account_count, sizeof *blame->accounts, by_tid);
}

static void update_accounts(struct blame *blame, const struct snapshot *snapshot) {
  struct account *accounts = must_allocate(snapshot->count + 1, sizeof *accounts);
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    const struct account *old = account_of(blame, thread->tid);
    bool goes_on = old && old->started_at == thread->started_at;
    accounts[i] = goes_on ? *old : (struct account){thread->tid, thread->started_at};
    accounts[i].is_pooled = thread->folded > 0 || thread->life_ns < OWN_ACCOUNT_NS;
    for (enum side side = 0; side < SIDES; side++)
      accounts[i].total_s[side] = total_of(thread, side);
  }
  qsort(accounts, snapshot->count, sizeof *accounts, by_tid);
  free(blame->accounts);
  blame->accounts = accounts;
  blame->account_count = snapshot->count;
}

static double *scale_for(const struct blame *blame, const struct blamed_stack *sample,
                         double *of_pool) {
  struct account *account = account_of(blame, sample->tid);
  return account && !account->is_pooled ? &account->scale : of_pool;
}

/* `*scale` comes as the weight of the samples. Returns false if there were none, so that the
 * waiting stays owed until there are. */
static bool pay(double *scale, double owed_s, double *settled_s) {
  if (*scale == 0)
    return false;
  *scale = fmax(owed_s, 0) / *scale;
  *settled_s += fmax(owed_s, 0);
  return true;
}

static void settle_side(struct blame *blame, enum side side) {
  struct account *const accounts = blame->accounts;
  struct blamed_stack *const samples = blame->samples.at;
  double pool_scale = 0;
  double pool_owes = -blame->settled_s[side];
  for (size_t i = 0; i < blame->account_count; i++) {
    accounts[i].scale = 0;
    pool_owes += accounts[i].is_pooled ? accounts[i].total_s[side] : accounts[i].settled_s[side];
  }
  for (size_t i = 0; i < blame->samples.count; i++)
    if (side_of(samples[i].kind) == side)
      *scale_for(blame, &samples[i], &pool_scale) += samples[i].wait_s;

  bool pool_is_paid = pay(&pool_scale, pool_owes, &blame->settled_s[side]);
  for (struct account *account = accounts; account < accounts + blame->account_count; account++) {
    double owed = account->total_s[side] - account->settled_s[side];
    if (account->is_pooled ? pool_is_paid : pay(&account->scale, owed, &blame->settled_s[side]))
      account->settled_s[side] = fmax(account->total_s[side], account->settled_s[side]);
  }
  for (size_t i = 0; i < blame->samples.count; i++)
    if (side_of(samples[i].kind) == side)
      samples[i].wait_s *= *scale_for(blame, &samples[i], &pool_scale);
}

void blame_settle(struct blame *blame, const struct snapshot *snapshot,
                  const struct code_table *codes) {
  if (blame->samples.count == 0)
    return;
  update_accounts(blame, snapshot);
  for (enum side side = 0; side < SIDES; side++)
    settle_side(blame, side);
  stacks_move(&blame->stacks, &blame->samples, codes);
}

/* Holders cannot have caused more than was waited. A thread that hung in its wait as an embedded
 * interpreter ended makes it look so. */
static void limit_causes(struct blame *blame, const struct snapshot *snapshot) {
  double waited = 0;
  for (size_t i = 0; i < snapshot->count; i++)
    waited += total_of(&snapshot->threads[i], SUFFERED);
  for (size_t i = 0; i < blame->stacks.count && blame->settled_s[CAUSED] > waited; i++)
    if (side_of(blame->stacks.at[i].kind) == CAUSED)
      blame->stacks.at[i].wait_s *= waited / blame->settled_s[CAUSED];
}

struct stacks blame_close(struct blame *blame, const struct snapshot *snapshot,
                          const struct code_table *codes) {
  blame_settle(blame, snapshot, codes);
  limit_causes(blame, snapshot);
  struct stacks stacks = blame->stacks;
  stacks_compact(&stacks, codes, MOST_STACKS);
  stacks_free(&blame->samples);
  free(blame->accounts);
  *blame = (struct blame){0};
  return stacks;
}
