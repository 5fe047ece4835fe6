#include "probe/api.h"

#include "probe/count/errand.h"
#include "probe/hook/gils.h"
#include "probe/orders.h"
#include "probe/settings.h"
#include "probe/thread.h"

static enum visibility visibility(void) {
  return gils_count() > 0 ? VISIBILITY_WATCHED : records_refusal();
}

static const char *refusal_to_cure(void) {
  return probe_settings.may_cure ? NULL : UNTESTED_REASON;
}

static struct records_place place(void) {
  orders_settle();
  return thread_can_have_record() ? records_place() : (struct records_place){0};
}

static const struct board_thread *own_record(void) {
  return this_thread.record;
}

const struct probe_api probe_api = {.layout = FAMILY_LAYOUT,
                                    .visibility = visibility,
                                    .refusal_to_cure = refusal_to_cure,
                                    .lend = orders_lend,
                                    .add_readers = orders_add_readers,
                                    .place = place,
                                    .own_record = own_record,
                                    .defer = errand_defer};

/* PROBE_API_NAME. Of several probes in a process, the loader gives the first. */
__attribute__((visibility("default"))) const struct probe_api *const convoy_probe = &probe_api;
