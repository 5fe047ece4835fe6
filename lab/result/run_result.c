#include "lab/result/run_result.h"

#include <string.h>

#define NUMBER(type, name)                                                                         \
  { MEMBER(struct type, name), MEMBER_NUMBER }
#define STRING(type, name)                                                                         \
  { MEMBER(struct type, name), MEMBER_STRING }
#define SWITCH(type, name)                                                                         \
  { MEMBER(struct type, name), MEMBER_SWITCH }
#define CODE(type, name)                                                                           \
  { MEMBER(struct type, name), MEMBER_OBJECT, .members = code, .may_be_null = true }
#define OWN_CODE(type)                                                                             \
  { MEMBER(struct type, code), MEMBER_INLINE, .members = code }
#define LIST(type, name, items, is_optional)                                                       \
  {                                                                                                \
    MEMBER(struct type, name), MEMBER_LIST, is_optional, items,                                    \
        .size = sizeof *((struct type *)NULL)->name.at                                             \
  }

static const struct member number[] = {{"", 0, MEMBER_NUMBER}, {0}};
static const struct member string[] = {{"", 0, MEMBER_STRING}, {0}};

static const struct member code[] = {STRING(run_code, file),       NUMBER(run_code, line),
                                     STRING(run_code, function),   STRING(run_code, qualname),
                                     NUMBER(run_code, first_line), STRING(run_code, path),
                                     SWITCH(run_code, own),        {0}};

static const struct member site[] = {
    OWN_CODE(run_site),
    NUMBER(run_site, share),
    {MEMBER(struct run_site, longest_hold_s), MEMBER_NUMBER, .is_optional = true},
    SWITCH(run_site, interrupted),
    CODE(run_site, called_from),
    {0}};

static const struct member line[] = {OWN_CODE(run_line),       NUMBER(run_line, wait_s),
                                     SWITCH(run_line, gc),     SWITCH(run_line, interrupted),
                                     STRING(run_line, within), CODE(run_line, outer),
                                     CODE(run_line, call),     {0}};

static const struct member stack[] = {STRING(run_stack, frames),      SWITCH(run_stack, cut),
                                      NUMBER(run_stack, wait_s),      SWITCH(run_stack, gc),
                                      SWITCH(run_stack, interrupted), {0}};

static const struct member flames[] = {
    LIST(run_flames, holders, stack, true), LIST(run_flames, waiters, stack, true), {0}};

#define COUNTER(name, key, unit) NUMBER(run_thread, key),

const struct member run_thread_members[] = {STRING(run_thread, name),
                                            NUMBER(run_thread, tid),
                                            NUMBER(run_thread, folded),
                                            STRING(run_thread, role),
                                            NUMBER(run_thread, elapsed_s),
                                            NUMBER(run_thread, acquisitions),
                                            NUMBER(run_thread, waits),
                                            NUMBER(run_thread, wait_s),
                                            NUMBER(run_thread, longest_wait_s),
                                            NUMBER(run_thread, p50_wait_s),
                                            NUMBER(run_thread, p99_wait_s),
                                            NUMBER(run_thread, hold_s),
                                            NUMBER(run_thread, forced_drops),
                                            NUMBER(run_thread, drop_requests),
                                            NUMBER(run_thread, drop_requests_won),
                                            NUMBER(run_thread, failed_wakeups),
                                            NUMBER(run_thread, longest_hold_s),
                                            NUMBER(run_thread, released_s),
                                            THREAD_COUNTERS(COUNTER)
                                                LIST(run_thread, waits_at, site, true),
                                            LIST(run_thread, holds_at, site, true),
                                            {0}};

static const struct member stall[] = {NUMBER(run_stall, at_s),   NUMBER(run_stall, wait_s),
                                      STRING(run_stall, waiter), NUMBER(run_stall, waiter_tid),
                                      STRING(run_stall, holder), NUMBER(run_stall, holder_tid),
                                      STRING(run_stall, cause),  OWN_CODE(run_stall),
                                      SWITCH(run_stall, gc),     {0}};

static const struct member cause[] = {
    STRING(run_cause, cause), NUMBER(run_cause, lost_s), STRING(run_cause, lost_to), {0}};

static const struct member process[] = {
    NUMBER(run_process, pid),
    NUMBER(run_process, folded),
    STRING(run_process, python),
    STRING(run_process, command),
    STRING(run_process, verdict),
    STRING(run_process, reason),
    STRING(run_process, lost_to),
    SWITCH(run_process, free_threaded),
    STRING(run_process, lend),
    SWITCH(run_process, lend_at_end),
    SWITCH(run_process, sampled),
    STRING(run_process, sampled_because),
    STRING(run_process, no_lines_because),
    NUMBER(run_process, lost_s),
    NUMBER(run_process, no_cpu_wait_s),
    NUMBER(run_process, elapsed_s),
    NUMBER(run_process, interval_us),
    NUMBER(run_process, gils),
    NUMBER(run_process, dropped_samples),
    SWITCH(run_process, still_running),
    LIST(run_process, causes, cause, false),
    LIST(run_process, stalls, stall, false),
    LIST(run_process, threads, run_thread_members, false),
    LIST(run_process, holders, line, true),
    LIST(run_process, waiters, line, true),
    {MEMBER(struct run_process, stacks), MEMBER_OBJECT, true, flames},
    {0}};

const struct member run_miss_members[] = {
    NUMBER(run_misses, processes), NUMBER(run_misses, threads), NUMBER(run_misses, gils),
    NUMBER(run_misses, samples),   NUMBER(run_misses, traces),  {0}};

const struct member run_period_members[] = {STRING(run_period, lend),
                                            STRING(run_period, verdict),
                                            NUMBER(run_period, elapsed_s),
                                            STRING(run_period, waits_of),
                                            NUMBER(run_period, waits),
                                            NUMBER(run_period, mean_wait_s),
                                            NUMBER(run_period, p99_wait_s),
                                            NUMBER(run_period, computing_s),
                                            {0}};

static const struct member history[] = {NUMBER(run_history, step_s),
                                        LIST(run_history, wait_s, number, false),
                                        LIST(run_history, convoy_wait_s, number, false),
                                        LIST(run_history, overdue_wait_s, number, false),
                                        {0}};

const struct member run_result_members[] = {
    NUMBER(run_result, format_version),
    STRING(run_result, convoy_version),
    STRING(run_result, source),
    LIST(run_result, command, string, false),
    STRING(run_result, policy),
    SWITCH(run_result, where),
    NUMBER(run_result, io_share),
    NUMBER(run_result, stall_s),
    NUMBER(run_result, exit_status),
    NUMBER(run_result, signal),
    STRING(run_result, verdict),
    STRING(run_result, reason),
    {MEMBER(struct run_result, missed), MEMBER_OBJECT, false, run_miss_members},
    LIST(run_result, processes, process, false),
    LIST(run_result, periods, run_period_members, true),
    {MEMBER(struct run_result, history), MEMBER_OBJECT, true, history},
    LIST(run_result, frames, code, true),
    {0}};

const char *function_label(const char *function, const char *qualname) {
  static const char inner[] = "<locals>.";
  for (const char *at; (at = strstr(qualname, inner));)
    qualname = at + strlen(inner);
  const char *last = strrchr(qualname, '.');
  return last && strcmp(last + 1, function) == 0 ? qualname : function;
}
