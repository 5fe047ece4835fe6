#include "lab/inspect/blame.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>

/* Most threads with a shorter life get no sample, so they are settled together. */
#define OWN_ACCOUNT_NS (500 * MS)

struct account {
  int64_t slot;
  int64_t started_at;
  bool is_pooled;
  double total_s[SIDES], settled_s[SIDES];
  double scale; /* for its samples, on the side that is being settled */
};

static double total_of(const struct thread_snapshot *thread, enum side side) {
  return (double)(side == CAUSED ? thread->caused_ns : thread->tally.lock.wait_ns) / SECOND;
}

static int by_slot(const void *left, const void *right) {
  int64_t a = ((const struct account *)left)->slot;
  int64_t b = ((const struct account *)right)->slot;
  return (a > b) - (a < b);
}

static struct account *account_of(const struct blame *blame, int64_t slot) {
  return blame->account_count == 0
             ? NULL
             : bsearch(&(struct account){slot}, blame->accounts, blame->account_count,
                       sizeof *blame->accounts, by_slot);
}

static void update_accounts(struct blame *blame, const struct snapshot *snapshot) {
  struct account *accounts = must_allocate(snapshot->count + 1, sizeof *accounts);
  for (size_t i = 0; i < snapshot->count; i++) {
    const struct thread_snapshot *thread = &snapshot->threads[i];
    int64_t slot = thread->slot >= 0 ? thread->slot : -1 - thread->computes; /* of two sums */
    const struct account *old = account_of(blame, slot);
    bool goes_on = old && old->started_at == thread->started_at;
    accounts[i] = goes_on ? *old : (struct account){slot, thread->started_at};
    accounts[i].is_pooled = thread->folded > 0 || thread->life_ns < OWN_ACCOUNT_NS;
    for (enum side side = 0; side < SIDES; side++)
      accounts[i].total_s[side] = total_of(thread, side);
  }
  qsort(accounts, snapshot->count, sizeof *accounts, by_slot);
  free(blame->accounts);
  blame->accounts = accounts;
  blame->account_count = snapshot->count;
}

static double *scale_for(const struct blame *blame, const struct blamed_stack *sample,
                         double *of_pool) {
  struct account *account = account_of(blame, sample->slot);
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
  blame->waited_s = 0;
  for (size_t i = 0; i < snapshot->count; i++)
    blame->waited_s += total_of(&snapshot->threads[i], SUFFERED);
  if (blame->samples.count == 0)
    return;
  update_accounts(blame, snapshot);
  for (enum side side = 0; side < SIDES; side++)
    settle_side(blame, side);
  stacks_move(&blame->stacks, &blame->samples, codes);
}

/* No more can be blamed than was waited. It looks so after a thread hung in its wait as an embedded
 * interpreter ended, or if the last snapshot is of less time than those before. */
static void limit(struct blame *blame) {
  for (size_t i = 0; i < blame->stacks.count; i++) {
    double settled = blame->settled_s[side_of(blame->stacks.at[i].kind)];
    blame->stacks.at[i].wait_s *= settled > blame->waited_s ? blame->waited_s / settled : 1;
  }
}

struct stacks blame_close(struct blame *blame, const struct snapshot *snapshot,
                          const struct code_table *codes) {
  blame_settle(blame, snapshot, codes);
  limit(blame);
  struct stacks stacks = blame->stacks;
  stacks_compact(&stacks, codes, MOST_STACKS);
  stacks_free(&blame->samples);
  free(blame->accounts);
  *blame = (struct blame){0};
  return stacks;
}
