#include "lab/observe/observed.h"

#include "diagnosis/window.h"
#include "lab/inspect/rights.h"

#include <errno.h>
#include <string.h>

static void block(struct observed *observed, const char *obstacle, bool needs_right) {
  observed->way = WAY_BLOCKED;
  observed->obstacle = obstacle;
  observed->needs_right = needs_right;
}

/* If its probe is out of reach, `closed` already says why. That right is the one to ask for. */
static void start_sampling(struct observed *observed, const struct mappings *mappings) {
  struct remote *remote = &observed->sampler.remote;
  int cause = remote_open(remote, observed->process.pid, mappings);
  if (cause != 0 && observed->closed.reason) {
    block(observed, observed->closed.reason, true);
  } else if (cause == EACCES) {
    block(observed,
          rights_needed(has_probe_loaded(mappings)
                            ? "its probe is closed, as in a sandbox or under " TOP_VARIABLE
                              "=off, and to sample it"
                            : "it has no probe, and to sample it",
                        RIGHT_TO_TRACE),
          true);
  } else if (cause == ENOENT) {
    block(observed, "no GIL was found in it; sampling needs CPython 3.8 or later, on glibc", false);
  } else if (cause == 0) {
    observed->way = WAY_SAMPLES;
    if (!observed->closed.reason)
      observed->closed = closed_probe_find(remote, mappings);
  }
  if (observed->closed.forbids_looking) {
    remote_close(remote);
    block(observed, observed->closed.reason, false);
  }
}

/* Returns why it cannot have the counts, if the process has a probe that is open; or NULL. */
static const char *try_probe(struct observed *observed, const struct mappings *mappings) {
  const char *obstacle = link_open(&observed->link, observed->process.pid, mappings);
  if (!observed->link.family)
    return obstacle;
  enum link_board board = link_find_board(&observed->link);
  if (board == LINK_BOARD_IMPOSSIBLE)
    return "its probe has no room for counters that we can reach";
  if (board == LINK_BOARD_OUT_OF_REACH)
    return rights_needed("to reach the counters of a convoy run that has ended, or is not ours,",
                         RIGHT_TO_MAP);
  observed->way = WAY_PROBE;
  return NULL;
}

void observed_begin(struct observed *observed, struct code_table *codes, int64_t now) {
  struct inspector *inspector = &observed->inspector;
  const struct family *family = observed->link.family;
  const struct remote *remote = &observed->sampler.remote;
  inspector->pid = observed->process.pid;
  inspector->codes = codes;
  observed->began = observed->read_at = observed->stretches.began = now;
  if (observed->link.map.board)
    observed->first = window_begin(&observed->link.map, observed->link.index);
  if (family)
    link_renew(&observed->link, now);
  if (family && observed->way == WAY_PROBE) {
    inspector->is_foreign = observed->link.own_pid != (uint32_t)inspector->pid;
    access_open(&inspector->access, memory_open(inspector->pid),
                text_of("%.*s", (int)sizeof family->python, family->python).s,
                family->is_free_threaded);
  } else if (observed->way == WAY_SAMPLES) {
    access_open(&inspector->access, dup(remote->memory), remote->python, remote->is_free_threaded);
    if ((observed->sampler.reader = inspector->access.reader))
      inspector->access.reader->gil = remote->cond;
  }
}

bool observed_open(struct observed *observed, const struct relative *process,
                   const struct relative *root) {
  struct mappings mappings;
  *observed = (struct observed){*process, .checks_due = 1};
  relative_command(process, observed->command, sizeof observed->command);
  int cause = mappings_read(&mappings, process->pid);
  if (cause == 0)
    observed->closed.reason = try_probe(observed, &mappings);
  if (cause == 0 && observed->way != WAY_PROBE)
    start_sampling(observed, &mappings);
  mappings_free(&mappings);
  if (cause == EACCES || cause == EPERM)
    block(observed,
          rights_needed("it is another user's, or has changed its user, and to look into it",
                        RIGHT_TO_TRACE),
          true);
  else if (cause != 0 && cause != ENOENT && cause != ESRCH)
    block(observed, "its mappings cannot be read from /proc", false);
  return cause == 0 ? observed->way != WAY_NOT_PYTHON
                    : observed->way == WAY_BLOCKED && relative_may_be_python(process, root);
}

const char *observed_refusal_to_lend(const struct observed *observed) {
  const struct link *link = &observed->link;
  if (link->family)
    return link->family->may_cure ? visibility_reason(link_visibility(link)) : UNTESTED_REASON;
  if (observed->closed.reason || observed->needs_right)
    return observed->closed.reason ? observed->closed.reason : observed->obstacle;
  return "it has no probe. Have it call convoy.lend(), or start it with convoy run";
}

void observed_close(struct observed *observed) {
  if (observed->way == WAY_SAMPLES)
    sampler_close(&observed->sampler);
  struct code_findings unused = inspector_close(&observed->inspector, &observed->whole);
  code_findings_free(&unused);
  link_close(&observed->link);
  snapshot_free(&observed->first);
  snapshot_free(&observed->whole);
  snapshot_free(&observed->marks[0]);
  snapshot_free(&observed->marks[1]);
}

static bool has_changed(const struct observed *observed, const struct mappings *mappings) {
  if (observed->link.family)
    return !link_is_current(&observed->link, mappings);
  struct link link;
  link_open(&link, observed->process.pid, mappings);
  bool has_probe = link.family != NULL;
  link_close(&link);
  return has_probe;
}

/* Its mappings are slow to read. They are read twice after a change, since a segment is mapped
 * before it is filled in. */
void observed_check(struct observed *observed) {
  struct mappings mappings = {0};
  uint64_t layout = observed->process.layout;
  observed->is_over |= !relative_lives(&observed->process);
  if (observed->process.layout != layout)
    observed->checks_due = 2;
  if (observed->checks_due > 0 && mappings_read(&mappings, observed->process.pid) == 0)
    observed->is_over |= has_changed(observed, &mappings);
  observed->checks_due -= observed->checks_due > 0;
  mappings_free(&mappings);
}

const struct scene *observed_scene(struct observed *observed, int64_t now) {
  if (observed->way == WAY_SAMPLES)
    return sampler_scene(&observed->sampler);
  bool is_open = observed->way == WAY_PROBE && link_find_board(&observed->link) == LINK_BOARD_OPEN;
  return is_open ? scene_on_board(&observed->link.map, observed->link.index, now) : NULL;
}

/* Returns false if there is nothing new to be had. */
static bool read_probe(struct observed *observed, struct snapshot *snapshot, int64_t now) {
  struct link *link = &observed->link;
  enum link_board board = link_find_board(link);
  observed->unseen += max64(now - observed->read_at - LEASE_NS, 0);
  link_renew(link, now);
  if (board == LINK_BOARD_OPEN) {
    if (link->own_pid == (uint32_t)link->pid)
      board_map_name_threads(&link->map, link->index);
    /* One that has gone stopped counting at its last sign of life, and may have been cleared. */
    *snapshot = snapshot_take(&link->map, link->index, observed->is_over ? 0 : now);
    if (snapshot->visibility == VISIBILITY_NO_GIL_YET ||
        (observed->first.pid != 0 && snapshot->started_at != observed->first.started_at))
      return false;
    if (observed->first.pid != 0)
      window_cut(snapshot, &observed->first);
  } else if (board == LINK_BOARD_NOT_YET) {
    *snapshot = (struct snapshot){.visibility = link_visibility(link), .locks = 1};
    snapshot->threading = link->family->is_free_threaded ? THREADING_GIL_OFF : THREADING_USUAL;
    memcpy(snapshot->python, link->family->python, sizeof snapshot->python);
  } else {
    return false; /* the next scan finds it again, and samples it */
  }
  snapshot->lends = link_lends(link);
  snapshot->policy_changes = observed->whole.policy_changes +
                             (observed->whole.pid != 0 && snapshot->lends != observed->whole.lends);
  return true;
}

static bool may_lend(const struct observed *observed) {
  return observed->link.family
             ? link_lends(&observed->link)
             : closed_probe_may_lend(&observed->closed, &observed->sampler.remote);
}

void observed_read(struct observed *observed, struct periods *periods, int64_t now) {
  struct snapshot snapshot = {0};
  if (observed->way == WAY_SAMPLES) {
    if (observed->sampler.rests)
      sampler_rest(&observed->sampler, now);
    snapshot = sampler_snapshot(&observed->sampler);
    observed->may_have_lent |= may_lend(observed);
    snapshot.lends = (observed->link.family || observed->closed.notice != 0) && may_lend(observed);
  } else if (observed->way == WAY_PROBE && !read_probe(observed, &snapshot, now)) {
    snapshot_free(&snapshot);
    observed->is_over = true;
    return;
  }
  if (observed->way == WAY_BLOCKED)
    snapshot = (struct snapshot){.visibility = VISIBILITY_UNKNOWN_GIL, .python = "?"};
  if (observed->way != WAY_SAMPLES)
    snapshot.life_ns = (uint64_t)(now - observed->began - observed->unseen);
  snapshot.pid = observed->process.pid;
  memcpy(snapshot.command, observed->command, sizeof snapshot.command);
  snapshot.taken_at = now;
  inspector_annotate(&observed->inspector, &snapshot);
  if (observed->way == WAY_PROBE && observed->whole.pid != 0)
    periods_add(periods, &observed->whole, &snapshot);
  snapshot_free(&observed->whole);
  observed->whole = snapshot;
  observed->read_at = now;
  if (now - observed->stretches.began >= STRETCH)
    stretches_next(&observed->stretches, &snapshot, now);
}

void observed_mark(struct observed *observed) {
  if (observed->way == WAY_PROBE && observed->link.map.board)
    window_make_room_for_stalls(&observed->link.map.board->processes[observed->link.index]);
  snapshot_free(&observed->marks[1]);
  observed->marks[1] = observed->marks[0];
  observed->marks[0] = snapshot_copy(&observed->whole);
}

static struct judged_process judge(const struct observed *observed, struct snapshot snapshot,
                                   const struct losses *worst, int64_t least_stall) {
  struct judged_process process = {snapshot, diagnose(&snapshot, worst, least_stall),
                                   .still_running = !observed->is_over};
  if (observed->way == WAY_BLOCKED)
    process.judgement.reason = observed->obstacle;
  if (observed->way == WAY_SAMPLES)
    process.sampled_because = observed->closed.reason;
  if (observed->may_have_lent && process.judgement.verdict == DIAGNOSIS_NONE)
    process.judgement = (struct judgement){
        DIAGNOSIS_UNOBSERVED, .reason = "under lend, threads wait where samples cannot see them"};
  return process;
}

struct judged_process observed_finish(struct observed *observed, int64_t least_stall) {
  struct judged_process process =
      judge(observed, snapshot_copy(&observed->whole), &observed->stretches.worst, least_stall);
  process.code = inspector_close(&observed->inspector, &process.snapshot);
  return process;
}

struct judged_process observed_lately(const struct observed *observed, int64_t least_stall) {
  struct snapshot snapshot = snapshot_copy(&observed->whole);
  window_cut(&snapshot, &observed->marks[1]);
  return judge(observed, snapshot, NULL, least_stall);
}
