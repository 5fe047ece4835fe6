#include "probe/orders.h"

#include "probe/count/home.h"
#include "probe/count/records.h"
#include "probe/hook/gils.h"
#include "probe/host/host.h"
#include "probe/host/plain.h"
#include "probe/settings.h"
#include "probe/thread.h"

#include <errno.h>

#define PATIENCE_STEPS 10000
#define PATIENCE_STEP_NS 100000

static struct closed_notice notice = {FAMILY_LAYOUT};
static const _Atomic uint32_t no_serial;

/* A new GIL has the serial 0, and so reads its orders. */
struct order_sources order_sources = {&notice.member, &no_serial, 1};

static _Atomic int preparers; /* threads that may be seeing to the record */
static _Atomic int readers;   /* inside the process */

/* With the orders that the notice has. */
static void take_place(void) {
  struct family *family = home.family;
  order_sources.member = family ? &family->members[host.pid % FAMILY_PIDS] : &notice.member;
  order_sources.shared_serial = family ? &family->serial : &no_serial;
  *order_sources.member = notice.member;
}

void orders_start(const struct python *python) {
  notice.closure = home_found_family(python);
  take_place();
  orders_lend(probe_settings.lends, 0);
}

/* The child cannot copy them itself: by then the parent may have changed them. */
void orders_before_fork(void) {
  if (home.family)
    notice.member = *order_sources.member & MEMBER_POLICY;
}

void orders_after_fork(void) {
  if (!home.family && order_sources.member != &notice.member)
    notice.closure = CLOSED_BY_NAMESPACE;
  take_place();
  preparers = 0;
}

static void see_to_record(void) {
  if (!records_place().board) {
    preparers++;
    records_open(gils_count(), readers > 0);
    preparers--;
  }
  if (records_process() && gils_main())
    records_process()->gil = (uintptr_t)gils_main()->parts.cond;
  bool is_shared = records_place().board && !home.is_private && thread_can_have_record();
  unsigned news = !is_shared ? MEMBER_CANNOT_COUNT
                             : MEMBER_HAS_RECORD | (*home.run_address ? MEMBER_IS_ON_RUN_BOARD : 0);
  if ((*order_sources.member & news) != news)
    member_set(order_sources.member, news, true);
}

struct orders orders_read(uint64_t now) {
  int saved_errno = errno;
  struct orders orders = {.serial = orders_serial()};
  atomic_thread_fence(memory_order_acquire); /* the serial first, so that no change is missed */
  unsigned member = *order_sources.member;
  orders.lends = (member & MEMBER_LENDS) && probe_settings.may_cure;
  orders.io_share = member_share(member);
  if (readers > 0 || *home.run_address)
    orders.counts_until = GIL_NEVER;
  else if (home.family && (member & MEMBER_IS_WANTED))
    orders.counts_until = home.family->counts_until;
  if (now < orders.counts_until)
    see_to_record();
  errno = saved_errno;
  return orders;
}

struct orders orders_obey(uint64_t now) {
  if (*order_sources.member & MEMBER_HAS_YET_TO_OBEY)
    member_set(order_sources.member, MEMBER_HAS_YET_TO_OBEY, false);
  return orders_read(now);
}

void orders_settle(void) {
  orders_read(gil_now());
  for (int step = 0; step < PATIENCE_STEPS && preparers > 0; step++)
    plain_sleep(PATIENCE_STEP_NS);
}

void orders_lend(bool lends, unsigned io_share) {
  member_order(order_sources.member,
               member_policy(lends && probe_settings.may_cure,
                             io_share != 0 ? io_share : probe_settings.io_share));
  order_sources.own_serial++;
}

void orders_add_readers(int more) {
  int before = atomic_fetch_add(&readers, more);
  if (before <= 0 || before + more <= 0)
    order_sources.own_serial++;
}
