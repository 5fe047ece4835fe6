#include "probe/count/inside.h"

#include "probe/count/home.h"
#include "probe/count/records.h"
#include "probe/hook/gils.h"
#include "probe/host/host.h"
#include "probe/host/libc.h"
#include "probe/host/plain.h"

#include <errno.h>
#include <sys/uio.h>

#define ANSWER_WITHIN_NS 250000000
#define ANSWER_STEP_NS 100000

/* The thread ends after so many naps in which the program had no second thread of its own. */
#define NAP_NS 50000000
#define LONELY_NAPS 4

static _Atomic int naps_left; /* 0 if there is no thread */
static struct reader reader;

/* The kernel copies, so a bad address is an error and no crash. Others may write to the board, and
 * could lay a trail there to any string of ours. */
static bool copy(const struct memory *memory, uint64_t address, void *to, size_t size) {
  const struct iovec ours = {to, size};
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  const struct iovec theirs = {(void *)(uintptr_t)address, size};
  return address - (uintptr_t)home.board >= board_size(home.parts) &&
         syscall(SYS_process_vm_readv, memory->source, &ours, 1L, &theirs, 1L, 0L) == (long)size;
}

static void answer(struct mailbox *mailbox, unsigned question) {
  mailbox->is_found = mailbox->wants_name ? reader_name(&reader, mailbox->state, mailbox->name)
                                          : reader_stack(&reader, mailbox->state, &mailbox->stack);
  mailbox_post(&mailbox->answered, question);
}

static void *serve(void *process) {
  _Atomic unsigned *question = &((struct board_process *)process)->question;
  for (unsigned last = *question;;) {
    mailbox_wait(question, last, NAP_NS);
    if (*question != last)
      answer(board_mailbox(home.board, home.parts), last = *question);
    else if (records_count_threads() > 1 && !home.board->is_closed)
      naps_left = LONELY_NAPS;
    else if (--naps_left == 0)
      return NULL;
  }
}

static void start(struct board_process *process) {
  reader.heap.layout = layout_of(adopted_python.name, adopted_python.is_free_threaded);
  reader.heap.memory.copy = copy;
  reader.heap.memory.source = (intptr_t)host.pid;
  reader.gil = gils_main() ? (uintptr_t)gils_main()->parts.cond : 0;
  if (!reader.heap.layout || !libc_start_thread(serve, process))
    process->read_by = READ_BY_NOBODY;
}

static bool renew(void) {
  for (int left = naps_left; left > 0;)
    if (atomic_compare_exchange_weak(&naps_left, &left, LONELY_NAPS))
      return true;
  return false;
}

static bool is_to_read(struct board_process *process) {
  uint64_t by = process->read_by;
  if ((by != READ_BY_UNDECIDED && by != READ_BY_PROBE) ||
      !atomic_compare_exchange_strong(&process->read_by, &by, READ_BY_ASKED))
    return false;
  for (uint64_t until = gil_now() + ANSWER_WITHIN_NS; process->read_by == READ_BY_ASKED &&
                                                      !home.board->is_closed &&
                                                      !home.board->is_silent && gil_now() < until;)
    plain_sleep(ANSWER_STEP_NS);
  if (process->read_by == READ_BY_ASKED)
    home.board->is_silent = true;
  if (process->read_by == READ_BY_PROBE && host_may_be_sandbox())
    process->read_by = READ_BY_NOBODY;
  return process->read_by == READ_BY_PROBE;
}

void inside_offer(void) {
  int saved_errno = errno;
  struct board_process *process = home.parts.has_mailbox ? records_process() : NULL;
  if (process && !renew() && is_to_read(process) && atomic_exchange(&naps_left, LONELY_NAPS) == 0)
    start(process);
  errno = saved_errno;
}

void inside_after_fork(void) {
  naps_left = 0;
}
