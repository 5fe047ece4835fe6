ACLOCAL_AMFLAGS = -I build-aux

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) -I$(srcdir)/gil/include -DPROBE_FOLDER='"$(probedir)"' \
	-DPROBE_FOLDER_IN_PREFIX='"$(subst $(exec_prefix)/,,$(probedir))"' \
	$(UV_CFLAGS) $(JANSSON_CFLAGS) $(HWLOC_CFLAGS) $(CURSES_CFLAGS) $(CRYPTO_CFLAGS) \
	$(HTTP_CFLAGS) $(CMOCKA_CFLAGS)
BASE_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wno-missing-field-initializers
AM_CFLAGS = $(BASE_CFLAGS) -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wundef -Wwrite-strings $(WERROR)
AM_LDFLAGS = -pthread

# ---- The library ----

gil_sources = gil/account.c gil/account.h gil/gil.c gil/include/convoy/gil.h gil/internal.h \
	gil/ledger.c gil/ledger.h gil/os.c gil/os.h gil/pending.c gil/policies.c gil/policy/bfs.c \
	gil/policy/cpython.c gil/policy/cpython.h gil/policy/eager.c gil/policy/fifo.c \
	gil/policy/handover.c gil/policy/handover.h gil/policy/lend.c gil/policy/lend.h \
	gil/policy/lend_absence.h gil/policy/lend_keep.c gil/policy/lend_loan.c \
	gil/policy/lend_queue.c gil/policy/lend_rules.c gil/policy/lend_rules.h gil/policy/none.c \
	gil/policy/priority.c gil/policy/ruby.c gil/policy/tick.c gil/policy/waiters.c \
	gil/policy/waiters.h gil/ring.c gil/ring.h gil/rlock.c gil/shutdown.c

# The programs link the objects themselves, so that they run from the build tree or any prefix.
noinst_LTLIBRARIES = libgil.la
libgil_la_SOURCES = $(gil_sources)
libgil_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden

lib_LTLIBRARIES = libconvoy-gil.la
libconvoy_gil_la_SOURCES =
libconvoy_gil_la_LIBADD = libgil.la
libconvoy_gil_la_LDFLAGS = $(AM_LDFLAGS) -version-info 3:0:3

pkginclude_HEADERS = gil/include/convoy/gil.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = gil/convoy-gil.pc

# ---- What the lab shares with the probe and the module ----

stacks_sources = stacks/lines.c stacks/lines.h stacks/memory.c stacks/memory.h \
	stacks/objects.c stacks/objects.h stacks/reader.c stacks/reader.h stacks/versions.c \
	stacks/versions.h
diagnosis_sources = diagnosis/diagnosis.c diagnosis/diagnosis.h diagnosis/reading.c \
	diagnosis/reading.h diagnosis/snapshot.c \
	diagnosis/snapshot.h diagnosis/window.c diagnosis/window.h

# ---- The probe ----

probe_logic = \
	probe/api.c probe/api.h \
	probe/apply.c probe/apply.h \
	probe/family.h \
	probe/orders.c probe/orders.h \
	probe/settings.c probe/settings.h \
	probe/state.h \
	probe/thread.c probe/thread.h \
	probe/count/backlog.c probe/count/backlog.h \
	probe/count/board.h \
	probe/count/counters.h \
	probe/count/errand.c probe/count/errand.h \
	probe/count/home.c probe/count/home.h \
	probe/count/inside.c probe/count/inside.h \
	probe/count/mailbox.h \
	probe/count/records.c probe/count/records.h \
	probe/count/rush.c probe/count/rush.h \
	probe/count/segment.h \
	probe/count/waits.h \
	probe/count/watch.c probe/count/watch.h \
	probe/hook/finder.c probe/hook/finder.h \
	probe/hook/free_threading.c probe/hook/free_threading.h \
	probe/hook/gils.c probe/hook/gils.h \
	probe/hook/hooks.c probe/hook/hooks.h \
	probe/hook/lock.c probe/hook/lock.h \
	probe/host/host.c probe/host/host.h \
	probe/host/interpreters.c probe/host/interpreters.h \
	probe/host/libc.h \
	probe/host/maps.c probe/host/maps.h \
	probe/host/plain.c probe/host/plain.h \
	probe/host/python.c probe/host/python.h \
	probe/host/quota.c probe/host/quota.h \
	probe/host/symbols.c probe/host/symbols.h \
	probe/lend/activity.c probe/lend/activity.h \
	probe/lend/consumer.c probe/lend/consumer.h \
	probe/lend/lend.c probe/lend/lend.h \
	probe/lend/own.h \
	probe/lend/scheduler.c probe/lend/scheduler.h \
	probe/lend/sleep.c probe/lend/sleep.h \
	probe/lend/state.h \
	probe/lend/wait.c probe/lend/wait.h \
	probe/lend/wakers.c probe/lend/wakers.h \
	$(stacks_sources)
probe_system = probe/host/libc.c probe/count/segment.c
probe_sources = probe/hook/exports.c $(probe_system) $(probe_logic)
probe_shares = gil/ledger.c gil/ledger.h gil/os.c gil/os.h gil/policy/lend_rules.c \
	gil/policy/lend_rules.h gil/ring.c gil/ring.h

# Not by libtool: it is shared even in a static build, and takes no sanitizer into other programs.
probedir = $(pkglibdir)
probe_DATA = libconvoy-probe.so
link_probe = $(AM_V_CCLD)$(MKDIR_P) $(@D) && \
	$(CC) $(DEFS) $(AM_CPPFLAGS) $(CPPFLAGS) $(AM_CFLAGS) $(PROBE_LTO) \
	$(filter-out -fsanitize%,$(CFLAGS) $(LDFLAGS)) -shared -fPIC -fvisibility=hidden \
	-ffunction-sections -Wl,--gc-sections,-z,defs,-z,now $(PROBE_LDFLAGS) -o $@ \
	$(filter %.c %.ld,$^) $(DL_LIBS)
libconvoy-probe.so checked/libconvoy-probe.so: $(probe_sources) $(probe_shares) \
	  gil/include/convoy/gil.h $(PROBE_SCRIPTS:%=probe/versions/%)
	$(link_probe)

# ---- The Python package ----

module_sources = module/attach.c module/attach.h module/metrics.c module/metrics.h \
	module/module.c module/module.h module/slots.c module/slots.h
module_shares = common/text.c counters/tally.c $(diagnosis_sources)
python_sources = python/convoy/__init__.py python/convoy/__main__.py \
	python/convoy/_follower.py python/convoy/_native.py \
	python/convoy/_probe.py python/convoy/_programs.py python/convoy/_watch.py \
	python/convoy/prometheus.py python/convoy/py.typed

libconvoy-module.so checked/libconvoy-module.so: $(module_sources) $(module_shares) \
	  $(probe_system) $(probe_logic) $(probe_shares)
	$(link_probe) -DPROBE_COMES_LATE -fno-plt -Wl,-z,nodelete -lm

pyinstaller_hook = python/convoy/_pyinstaller/__init__.py python/convoy/_pyinstaller/hook-convoy.py

noinst_PROGRAMS = launcher
launcher_SOURCES = python/launcher.c
launcher_LDADD =

# The package as a wheel has it, in links: PYTHONPATH=build/package imports it.
noinst_DATA = package/convoy/py.typed
package/convoy/py.typed: $(python_sources) libconvoy-module.so $(probe_DATA) $(bin_PROGRAMS)
	$(AM_V_GEN)rm -rf package && $(MKDIR_P) $(@D)/bin $(@D)/lib/convoy && \
	ln -s $(bin_PROGRAMS:%=../../../%) $(@D)/bin && \
	ln -s ../../../../libconvoy-module.so ../../../../$(probe_DATA) $(@D)/lib/convoy && \
	cp $(addprefix $(srcdir)/,$(python_sources)) $(@D)

# ---- The programs ----

noinst_LIBRARIES = libcommon.a libsettings.a libcounters.a libserver.a libloadgen.a liblab.a
bin_PROGRAMS = convoy convoy-server convoy-client convoy-loadgen

libcommon_a_SOURCES = common/address.c common/address.h common/base.h common/cli.c common/cli.h \
	common/cpus.c common/cpus.h common/error.c common/error.h common/fallback.c \
	common/fallback.h common/flag.c common/flag.h \
	common/hash.h common/histogram.c common/histogram.h common/json.c common/json.h common/latency.c \
	common/latency.h common/outfile.c common/outfile.h common/procfile.c \
	common/procfile.h common/program.c common/program.h \
	common/record.c common/record.h common/suspension.c common/suspension.h common/terminal.c \
	common/terminal.h common/text.c common/text.h common/units.c common/units.h common/work.h

libsettings_a_SOURCES = settings/settings.c settings/settings.h

libcounters_a_SOURCES = counters/lanes.c counters/lanes.h counters/tally.c counters/tally.h counters/trace.c \
	counters/trace.h counters/track.h

libserver_a_SOURCES = server/acceptor.c server/acceptor.h server/command.c server/command.h \
	server/control.c server/control.h server/echo.c server/echo.h server/server.c server/server.h \
	server/spinner.c server/spinner.h server/state.h server/stats.c server/stats.h server/trace.c \
	server/trace.h server/trim.c server/trim.h server/worker.c server/worker.h

libloadgen_a_SOURCES = loadgen/connection.c loadgen/connection.h loadgen/echo.c loadgen/echo.h \
	loadgen/engine.h loadgen/http.c loadgen/http.h loadgen/load.c loadgen/load.h loadgen/options.h \
	loadgen/pacer.c loadgen/pacer.h loadgen/protocol.h loadgen/reply.c loadgen/reply.h loadgen/solo.c \
	loadgen/solo.h loadgen/state.h loadgen/summary.c loadgen/summary.h loadgen/tally.c loadgen/tally.h \
	loadgen/target.c loadgen/target.h loadgen/window.c loadgen/window.h

if BUILD_LLHTTP
noinst_LIBRARIES += libllhttp.a
llhttp_sources = llhttp/api.c llhttp/http.c llhttp/llhttp.c
nodist_libllhttp_a_SOURCES = $(llhttp_sources)
libllhttp_a_CFLAGS = -w
$(llhttp_sources): llhttp/%: $(LLHTTP_SOURCE)/%
	$(AM_V_GEN)$(MKDIR_P) llhttp && cp $< $@
http_libs = libllhttp.a
else
http_libs = $(HTTP_LIBS)
endif

liblab_a_SOURCES = lab/assets.h lab/cmd/bench/bench.c lab/cmd/bench/bench.h \
	lab/cmd/bench/chore.c lab/cmd/bench/chore.h lab/cmd/bench/client_run.c \
	lab/cmd/bench/client_run.h lab/cmd/bench/command.c lab/cmd/bench/command.h \
	lab/cmd/bench/contest.c lab/cmd/bench/contest.h lab/cmd/bench/countdown.c \
	lab/cmd/bench/countdown.h lab/cmd/bench/distance.c lab/cmd/bench/distance.h \
	lab/cmd/bench/hash.c lab/cmd/bench/hash.h lab/cmd/bench/http.c lab/cmd/bench/http.h \
	lab/cmd/bench/lend_targets.c lab/cmd/bench/lend_targets.h lab/cmd/bench/lock.c \
	lab/cmd/bench/lock.h lab/cmd/bench/path.c lab/cmd/bench/path.h \
	lab/cmd/bench/path_variant.c lab/cmd/bench/path_variant.h lab/cmd/bench/policies.c \
	lab/cmd/bench/policies.h lab/cmd/bench/python.c lab/cmd/bench/python.h \
	lab/cmd/bench/python_harm.c lab/cmd/bench/python_harm.h lab/cmd/bench/python_parts.h \
	lab/cmd/bench/python_servers.c lab/cmd/bench/python_servers.h lab/cmd/bench/race.c \
	lab/cmd/bench/race.h lab/cmd/bench/rlock.c lab/cmd/bench/rlock.h \
	lab/cmd/bench/scoreboard.c lab/cmd/bench/scoreboard.h lab/cmd/bench/targets.c \
	lab/cmd/bench/targets.h lab/cmd/bench/timed_threads.c lab/cmd/bench/timed_threads.h \
	lab/cmd/bench/watching.c lab/cmd/bench/watching.h lab/cmd/block/command.c \
	lab/cmd/block/command.h lab/cmd/block/follow.c lab/cmd/block/follow.h \
	lab/cmd/demo/command.c lab/cmd/demo/command.h lab/cmd/demo/scenes.c lab/cmd/demo/scenes.h \
	lab/cmd/demo/story.c lab/cmd/demo/story.h lab/cmd/lend/command.c lab/cmd/lend/command.h \
	lab/cmd/live/command.c lab/cmd/live/command.h \
	lab/cmd/live/keys.c lab/cmd/live/keys.h lab/cmd/live/loaded_server.c \
	lab/cmd/live/loaded_server.h lab/cmd/live/narrate.c lab/cmd/live/narrate.h \
	lab/cmd/live/panels.c lab/cmd/live/panels.h lab/cmd/live/screen.c lab/cmd/live/screen.h \
	lab/cmd/live/session.c lab/cmd/live/session.h lab/cmd/live/tour.c lab/cmd/live/tour.h \
	lab/cmd/live/view.h lab/cmd/report/command.c lab/cmd/report/command.h \
	lab/cmd/reproduce/command.c lab/cmd/reproduce/command.h lab/cmd/reproduce/published.h \
	lab/cmd/reproduce/ratios.c lab/cmd/reproduce/ratios.h lab/cmd/reproduce/servers.c \
	lab/cmd/reproduce/servers.h lab/cmd/run/command.c lab/cmd/run/command.h \
	lab/cmd/run/executable.c lab/cmd/run/executable.h lab/cmd/run/gate.c lab/cmd/run/gate.h \
	lab/cmd/run/launch.c lab/cmd/run/launch.h lab/cmd/run/witness.c lab/cmd/run/witness.h \
	lab/cmd/sweep/cells.c lab/cmd/sweep/cells.h lab/cmd/sweep/command.c \
	lab/cmd/sweep/command.h lab/cmd/sweep/grid.c lab/cmd/sweep/grid.h lab/cmd/sweep/resume.c \
	lab/cmd/sweep/resume.h lab/cmd/sweep/servers.c lab/cmd/sweep/servers.h \
	lab/cmd/top/code_panel.c lab/cmd/top/code_panel.h lab/cmd/top/command.c \
	lab/cmd/top/command.h lab/cmd/top/screen.c lab/cmd/top/screen.h lab/diagnose/board_map.c \
	lab/diagnose/board_map.h lab/diagnose/events.c lab/diagnose/events.h \
	lab/diagnose/history.c lab/diagnose/history.h lab/diagnose/periods.c lab/diagnose/periods.h \
	lab/diagnose/policies.c \
	lab/diagnose/policies.h lab/diagnose/preload.c lab/diagnose/preload.h \
	lab/diagnose/process_list.c lab/diagnose/process_list.h lab/diagnose/roles.c \
	lab/diagnose/roles.h lab/diagnose/roster.c lab/diagnose/roster.h lab/diagnose/service.c \
	lab/diagnose/service.h lab/diagnose/summary.c lab/diagnose/summary.h \
	lab/diagnose/summary_code.c lab/diagnose/summary_code.h lab/diagnose/verdict.c \
	lab/diagnose/verdict.h lab/inspect/access.c lab/inspect/access.h lab/inspect/blame.c \
	lab/inspect/blame.h lab/inspect/code_table.c lab/inspect/code_table.h lab/inspect/family.c \
	lab/inspect/family.h lab/inspect/inspector.c lab/inspect/inspector.h lab/inspect/pace.c \
	lab/inspect/pace.h lab/inspect/rights.c lab/inspect/rights.h \
	lab/inspect/scene.c lab/inspect/scene.h lab/inspect/sites.c \
	lab/inspect/sites.h lab/inspect/stacks.c lab/inspect/stacks.h lab/inspect/trail.c \
	lab/inspect/trail.h lab/measure/beside.c lab/measure/beside.h lab/measure/child.c \
	lab/measure/child.h lab/measure/child_log.c lab/measure/child_log.h lab/measure/counters.c \
	lab/measure/counters.h lab/measure/host.c lab/measure/host.h lab/measure/job_control.c \
	lab/measure/job_control.h lab/measure/kernel.c lab/measure/kernel.h lab/measure/plan.c \
	lab/measure/plan.h lab/measure/quota.c lab/measure/quota.h lab/measure/server_http.c \
	lab/measure/server_http.h lab/measure/server_name.c lab/measure/server_name.h \
	lab/measure/starvation.c lab/measure/starvation.h lab/measure/subject.c \
	lab/measure/subject.h lab/measure/subject_command.c lab/measure/subject_command.h \
	lab/measure/subject_convoy.c lab/measure/subject_convoy.h lab/measure/subject_kind.c \
	lab/measure/subject_kind.h lab/measure/subject_python.c lab/measure/subject_python.h \
	lab/measure/topology.c lab/measure/topology.h lab/measure/trial.c lab/measure/trial.h \
	lab/observe/closed.c lab/observe/closed.h lab/observe/holds.c lab/observe/holds.h \
	lab/observe/link.c lab/observe/link.h lab/observe/mappings.c lab/observe/mappings.h \
	lab/observe/observation.c lab/observe/observation.h lab/observe/observed.c \
	lab/observe/observed.h lab/observe/remote.c lab/observe/remote.h lab/observe/rounds.c \
	lab/observe/rounds.h lab/observe/sampler.c \
	lab/observe/sampler.h lab/observe/threads.c lab/observe/threads.h \
	lab/report/charts/figure.c lab/report/charts/figure.h lab/report/charts/flame.c \
	lab/report/charts/flame.h lab/report/charts/frontier.c lab/report/charts/frontier.h \
	lab/report/charts/heat.c lab/report/charts/heat.h lab/report/charts/history.c \
	lab/report/charts/history.h lab/report/charts/labels.c lab/report/charts/labels.h \
	lab/report/charts/lanes.c lab/report/charts/lanes.h lab/report/charts/rows.c \
	lab/report/charts/rows.h lab/report/charts/series.c lab/report/charts/series.h \
	lab/report/charts/timeline.c lab/report/charts/timeline.h lab/report/formats/csv.c \
	lab/report/formats/csv.h lab/report/formats/folded.c lab/report/formats/folded.h \
	lab/report/formats/html.c lab/report/formats/html.h lab/report/formats/markdown.c \
	lab/report/formats/markdown.h lab/report/formats/svg.c lab/report/formats/svg.h \
	lab/report/formats/terminal.c lab/report/formats/terminal.h lab/report/layout.c \
	lab/report/layout.h lab/report/page.c lab/report/page.h lab/report/report.c \
	lab/report/report.h lab/report/sections/advice.c lab/report/sections/advice.h \
	lab/report/sections/answer.c lab/report/sections/answer.h \
	lab/report/sections/answer_words.c lab/report/sections/answer_words.h \
	lab/report/sections/apply_line.c lab/report/sections/apply_line.h \
	lab/report/sections/cells.c lab/report/sections/cells.h lab/report/sections/charts.c \
	lab/report/sections/charts.h lab/report/sections/comparison.c \
	lab/report/sections/comparison.h lab/report/sections/grid.c lab/report/sections/grid.h \
	lab/report/sections/pinning.c lab/report/sections/pinning.h lab/report/sections/run.c \
	lab/report/sections/run.h lab/report/sections/run_advice.c lab/report/sections/run_blame.c \
	lab/report/sections/run_culprits.c lab/report/sections/run_parts.h \
	lab/report/sections/run_periods.c lab/report/sections/run_pools.c lab/report/sections/run_stalls.c \
	lab/report/sections/run_threads.c lab/report/sections/run_words.c \
	lab/report/sections/slowdown.c lab/report/sections/slowdown.h lab/report/sections/trace.c \
	lab/report/sections/trace.h lab/result/axes.c lab/result/axes.h lab/result/cell.c \
	lab/result/cell.h lab/result/cell_axes.c lab/result/cell_axes.h lab/result/cell_summary.c \
	lab/result/cell_summary.h lab/result/cells.c lab/result/cells.h lab/result/contrast.c \
	lab/result/contrast.h lab/result/drift.c lab/result/drift.h lab/result/file.c \
	lab/result/file.h lab/result/findings.c lab/result/findings.h lab/result/machine.c \
	lab/result/machine.h lab/result/model.c lab/result/model.h lab/result/overwrite.c \
	lab/result/overwrite.h lab/result/relations.c lab/result/relations.h lab/result/remarks.c \
	lab/result/remarks.h lab/result/result.c lab/result/result.h lab/result/run.c \
	lab/result/run.h lab/result/run_result.c lab/result/run_result.h lab/result/server.c \
	lab/result/server.h lab/result/significance.c lab/result/significance.h \
	lab/result/spread.c lab/result/spread.h lab/result/table.c lab/result/table.h \
	lab/result/template.c lab/result/template.h lab/screen/canvas.c lab/screen/canvas.h \
	lab/screen/widgets.c lab/screen/widgets.h $(diagnosis_sources) $(stacks_sources)
nodist_liblab_a_SOURCES = $(embedded)

assets = lab/cmd/bench/chores.py lab/measure/echo_server.py lab/measure/web_server.py \
	lab/report/charts/chart.css lab/report/formats/page.css lab/report/formats/flame.css \
	lab/report/formats/flame.js
embedded = $(assets:=.text.c)
$(embedded): %.text.c: % build-aux/embed.sh
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	$(SHELL) $(srcdir)/build-aux/embed.sh asset_$(subst .,_,$(<F)) $< >$@.tmp && mv $@.tmp $@

all_libs = liblab.a libloadgen.a libsettings.a libcounters.a libgil.la libcommon.a \
	$(UV_LIBS) $(JANSSON_LIBS) $(HWLOC_LIBS) $(CURSES_LIBS) $(CRYPTO_LIBS) $(http_libs) -lm

convoy_SOURCES = lab/main.c
convoy_LDADD = $(all_libs)

convoy_server_SOURCES = server/main.c
convoy_server_LDADD = libserver.a libsettings.a libcounters.a libgil.la libcommon.a \
	$(UV_LIBS) $(JANSSON_LIBS) -lm

convoy_client_SOURCES = client/main.c
convoy_client_LDADD = libcommon.a -lm

convoy_loadgen_SOURCES = loadgen/main.c
convoy_loadgen_LDADD = libloadgen.a libcommon.a $(UV_LIBS) $(JANSSON_LIBS) $(http_libs) -lm

# ---- The manual and the completions ----

if HAVE_HELP2MAN
man1_MANS = $(bin_PROGRAMS:%=man/%.1)
endif

manual_parts = build-aux/manpage.sh build-aux/convoy.h2m build-aux/tool.h2m
man/%.1: % $(manual_parts)
	$(AM_V_GEN)$(MKDIR_P) man && \
	$(SHELL) $(srcdir)/build-aux/manpage.sh ./$< >$@.tmp && mv $@.tmp $@

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = lab/completion/convoy

install-data-hook:
	cd "$(DESTDIR)$(completiondir)" && for name in server client loadgen; do \
	  ln -sf convoy convoy-$$name || exit; done

uninstall-hook:
	for name in server client loadgen; do rm -f "$(DESTDIR)$(completiondir)/convoy-$$name"; done

# ---- The Debian packages ----

debian_files = debian/changelog debian/control debian/convoy.docs debian/convoy.install \
	debian/copyright debian/libconvoy-gil-dev.install debian/libconvoy-gil0.install \
	debian/not-installed debian/rules debian/source/format

# Built from the tarball, so that the source folder stays as it is.
deb: dist-gzip
	rm -rf deb && $(MKDIR_P) deb && tar -xzf $(distdir).tar.gz -C deb
	cd deb/$(distdir) && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage -b -us -uc
	rm -rf deb/$(distdir)
	@ls "$(abs_builddir)"/deb/*.deb

.PHONY: deb

clean-local:
	rm -rf checked deb package

CLEANFILES = $(llhttp_sources) $(probe_DATA) libconvoy-module.so $(embedded) $(man1_MANS)
EXTRA_DIST = $(probe_sources) probe/versions $(module_sources) $(python_sources) $(assets) \
	$(pyinstaller_hook) \
	README.md docs examples quickstart pyproject.toml python/backend/convoy_backend.py \
	python/backend/convoy_bundle.py python/backend/convoy_compile.py \
	$(debian_files) build-aux/embed.sh $(manual_parts)

include tests/tests.am
