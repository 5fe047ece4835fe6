/* Addresses, and the choice among those that a name has. */
#include "tests/support.h"

#include "common/address.h"

#include <netdb.h>

static struct error error;

/* Linked in place of the resolver: every name is ::1 first, and then 127.0.0.1. */
int __real_getaddrinfo(const char *, const char *, const struct addrinfo *, /* NOLINT */
                       struct addrinfo **);
int __wrap_getaddrinfo(const char *host, const char *port, /* NOLINT: the linker's names */
                       const struct addrinfo *hints, struct addrinfo **list) {
  if (strcmp(host, "both") != 0)
    return __real_getaddrinfo(host, port, hints, list);
  int status = __real_getaddrinfo("::1", port, hints, list);
  return status ? status : __real_getaddrinfo("127.0.0.1", port, hints, &(*list)->ai_next);
}

static void every_form_is_read(void **state) {
  static const char *const cases[][2] = {{"", "127.0.0.1:33333"},      {"4000", "127.0.0.1:4000"},
                                         {":4000", "127.0.0.1:4000"},  {"host", "host:33333"},
                                         {"host:65535", "host:65535"}, {"[::1]:80", "[::1]:80"},
                                         {"[::1]", "[::1]:33333"},     {"::1", "[::1]:33333"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct address address;
    assert_int_equal(address_parse(cases[i][0], &address, &error), 0);
    assert_string_equal(address_format(&address).s, cases[i][1]);
  }
}

static void a_bad_address_is_refused(void **state) {
  static const char *const cases[][2] = {{"host:0", "port"},   {"host:65536", "port"},
                                         {"host:", "port"},    {"host:http", "port"},
                                         {"[::1", "like"},     {"[::1]80", "like"},
                                         {"tcp://h:1", "URL"}, {"host:4294967297", "port"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_int_equal(address_parse(cases[i][0], &(struct address){""}, &error), -1);
    assert_contains(error.text, cases[i][1]);
  }
}

static void a_name_that_resolves_to_the_other_family_first_still_connects(void **state) {
  struct address address = {"127.0.0.1", 0};
  struct endpoint used;
  int listener = address_listen(&address, &error);
  assert_true(listener >= 0);
  int fd = address_connect(&(struct address){"both", address.port}, &used, &error);
  assert_true(fd >= 0);
  assert_int_equal(used.storage.ss_family, AF_INET);
  close(fd);
  close(listener);
}

/* So many that some would collide by chance. */
static void a_reserved_port_is_free_and_goes_to_nobody_else(void **state) {
  static bool taken[65536];
  int fds[600];
  struct address address;
  for (size_t i = 0; i < COUNT_OF(fds); i++) {
    fds[i] = address_reserve(&address, &error);
    assert_true(fds[i] >= 0);
    assert_in_range(address.port, 1024, 32767); /* the kernel's own choices begin above */
    assert_false(taken[address.port]);
    taken[address.port] = true;
    if (i % 2) { /* from now on, only a server keeps this one */
      int listener = address_listen(&address, &error);
      assert_true(listener >= 0);
      close(fds[i]);
      fds[i] = listener;
    }
  }
  for (size_t i = 0; i < COUNT_OF(fds); i++)
    close(fds[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_form_is_read),
      cmocka_unit_test(a_bad_address_is_refused),
      cmocka_unit_test(a_name_that_resolves_to_the_other_family_first_still_connects),
      cmocka_unit_test(a_reserved_port_is_free_and_goes_to_nobody_else),
  };
  return run_suite(tests);
}
