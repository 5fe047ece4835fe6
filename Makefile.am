ACLOCAL_AMFLAGS = -I build-aux

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) -I$(srcdir)/gil/include \
	$(UV_CFLAGS) $(JANSSON_CFLAGS) $(HWLOC_CFLAGS) $(CRYPTO_CFLAGS) $(CMOCKA_CFLAGS)
BASE_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wno-missing-field-initializers
AM_CFLAGS = $(BASE_CFLAGS) -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wundef -Wwrite-strings $(WERROR)
AM_LDFLAGS = -pthread

# ---- The library ----

gil_sources = gil/account.c gil/account.h gil/gil.c gil/internal.h gil/os.c gil/os.h \
	gil/pending.c gil/policies.c gil/rlock.c gil/trace.c \
	gil/policy/bfs.c gil/policy/cpython.c gil/policy/cpython.h gil/policy/eager.c \
	gil/policy/fifo.c gil/policy/handover.c gil/policy/handover.h gil/policy/lend.c \
	gil/policy/lend.h gil/policy/lend_loan.c gil/policy/lend_queue.c gil/policy/none.c \
	gil/policy/priority.c gil/policy/tick.c

# The programs link the objects themselves, so that they run from the build tree or any prefix.
noinst_LTLIBRARIES = libgil.la
libgil_la_SOURCES = $(gil_sources)
libgil_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden

lib_LTLIBRARIES = libconvoy-gil.la
libconvoy_gil_la_SOURCES =
libconvoy_gil_la_LIBADD = libgil.la
libconvoy_gil_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0

pkginclude_HEADERS = gil/include/convoy/gil.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = gil/convoy-gil.pc

# ---- The programs ----

noinst_LIBRARIES = libcommon.a libserver.a libloadgen.a
bin_PROGRAMS = convoy-server convoy-client convoy-loadgen

libcommon_a_SOURCES = common/address.c common/address.h common/base.c common/base.h common/cli.c \
	common/cli.h common/cpus.c common/cpus.h common/flag.c common/flag.h common/histogram.c \
	common/histogram.h common/json.c common/json.h common/outfile.c common/outfile.h \
	common/program.c common/program.h common/terminal.c common/terminal.h common/units.c \
	common/units.h common/work.h

libserver_a_SOURCES = server/acceptor.c server/command.c server/command.h server/control.c \
	server/control.h server/echo.c server/lanes.c server/server.c server/server.h \
	server/settings.c server/settings.h server/spinner.c server/stats.c server/stats.h \
	server/trace.c server/trace.h server/worker.c server/worker.h

libloadgen_a_SOURCES = loadgen/connection.c loadgen/engine.h loadgen/load.c loadgen/load.h \
	loadgen/pacer.c loadgen/summary.c loadgen/summary.h loadgen/window.c

convoy_server_SOURCES = server/main.c
convoy_server_LDADD = libserver.a libgil.la libcommon.a $(UV_LIBS) $(JANSSON_LIBS) -lm

convoy_client_SOURCES = client/main.c
convoy_client_LDADD = libcommon.a -lm

convoy_loadgen_SOURCES = loadgen/main.c
convoy_loadgen_LDADD = libloadgen.a libcommon.a $(UV_LIBS) $(JANSSON_LIBS) -lm
