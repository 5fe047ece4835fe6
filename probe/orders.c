#include "probe/orders.h"

#include "gil/policy/lend_rules.h"
#include "probe/gils.h"
#include "probe/home.h"
#include "probe/plain.h"
#include "probe/records.h"
#include "probe/segment.h"
#include "probe/settings.h"
#include "probe/thread.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

#define PATIENCE_STEPS 10000
#define PATIENCE_STEP_NS 100000

/* Until there is a shared one. A new GIL has the serial 0, and so reads its orders. */
static struct control private_control = {.serial = 1};
struct control *_Atomic own_control = &private_control;

static atomic_bool is_published; /* or that has been tried */
static _Atomic int preparers;    /* threads that may be making the control block or the board */
static _Atomic int readers;      /* inside the process */

static void copy_orders(struct control *to, const struct control *from) {
  to->lends = from->lends;
  to->io_share = from->io_share;
  to->serial = from->serial + 1;
}

void orders_start(void) {
  orders_lend(probe_settings.lends, 0);
}

/* The child cannot copy them itself: by then the parent may have changed them. */
void orders_before_fork(void) {
  const struct control *shared = own_control;
  if (shared != &private_control)
    copy_orders(&private_control, shared);
}

void orders_after_fork(void) {
  struct control *parents = own_control;
  private_control.process = 0;
  own_control = &private_control;
  control_announce(&private_control);
  is_published = false;
  preparers = 0;
  if (parents != &private_control)
    munmap(parents, sizeof *parents);
}

static void share_control(void) {
  struct control *shared = segment_make(sizeof *shared);
  if (!shared)
    return;
  copy_orders(shared, &private_control);
  memcpy(shared->python, adopted_python.name, sizeof shared->python);
  shared->is_free_threaded = adopted_python.is_free_threaded;
  shared->layout = CONTROL_LAYOUT;
  own_control = shared;
}

void orders_publish(void) {
  if (is_published)
    return;
  preparers++;
  if (!atomic_exchange(&is_published, true))
    share_control();
  preparers--;
}

static void open_board(struct control *control) {
  if (!records_place().board) {
    preparers++;
    records_open(gils_count());
    preparers--;
  }
  struct records_place place = records_place();
  control->cannot_count = !place.board || !thread_can_have_record();
  if (!place.board || control->process == place.process)
    return;
  memccpy(control->board_address, place.address, '\0', sizeof control->board_address - 1);
  control->process = place.process;
  control->board_at = (uintptr_t)place.board;
}

struct orders orders_read(uint64_t now) {
  int saved_errno = errno;
  orders_publish();
  struct control *control = own_control;
  struct orders orders = {.serial = control->serial}; /* first, so that no change is missed */
  unsigned io_share = control->io_share;
  orders.lends = control->lends != 0;
  orders.io_share =
      io_share >= LEND_LEAST_SHARE && io_share <= LEND_MOST_SHARE ? io_share : LEND_DEFAULT_SHARE;
  orders.counts_until = readers > 0 || *home.run_address ? GIL_NEVER : control->counts_until;
  if (now < orders.counts_until)
    open_board(control);
  errno = saved_errno;
  return orders;
}

void orders_settle(void) {
  orders_read(gil_now());
  for (int step = 0; step < PATIENCE_STEPS && preparers > 0; step++)
    plain_sleep(PATIENCE_STEP_NS);
}

void orders_lend(bool lends, unsigned io_share) {
  struct control *control = own_control;
  control->io_share = io_share != 0 ? io_share : probe_settings.io_share;
  control->lends = lends;
  control_announce(control);
}

void orders_add_readers(int more) {
  int before = atomic_fetch_add(&readers, more);
  if (before <= 0 || before + more <= 0)
    control_announce(own_control);
}
