"""convoy live in tmux: keys in, screen out."""
import os
import re
import signal
import time

from support import CPUS, POLICIES, Case, eventually, load, on_cpus, state_of
from terminal import InTmux

FIGURES = r"[\d,.k]+ requests a second"


class Live(InTmux, Case):
    def open(self, flags="", variables=""):
        self.run_in_tmux(f"{variables} convoy live {flags}")
        self.see(FIGURES)

    def still_screen(self):
        """None while it changes: a capture can fall inside a redraw."""
        first = self.screen()
        time.sleep(0.5)
        return first if self.screen() == first else None

    def assert_ended_cleanly(self, status):
        self.assert_terminal_is_restored(status)
        eventually(lambda: not self.processes("convoy-server"))

    def test_one_key_shows_the_wait_and_all_fits(self):
        self.open()
        self.see("Nobody else wants the lock")
        self.press("+", "1 spinner ")
        self.see(r"(?s)io-1 .*\n spin-1 .*█.*waits for")
        screen = self.see(r"spinner work \d")
        for word in ("spinners interval policy placement mode zoom pause save "
                     "help quit baseline p50 p99").split():
            self.assertIn(word, screen)
        self.tmux("send-keys", "q")
        self.assert_ended_cleanly(0)

    def test_each_key(self):
        self.open("-o saved.json --placement=free --spinners=2")
        self.press("-", r"^.*1 spinner ")
        self.press("]", r"^.*\| 10 ms")
        self.press("[", r"^.*\| 5 ms")
        for policy in POLICIES[1:]:
            self.press("p", rf"^ {policy} \|")
        self.press("c", "^.*(spinners-apart|all-one-cpu)")
        self.press("m", "^.*interpreter mode")
        self.press("z", r"\n 5 ms +█ holding")
        self.press("Space", "PAUSED")
        frozen = eventually(self.still_screen)
        self.press("?", "any key")
        self.press("x", re.escape(frozen))
        self.press("s", "Saved")
        self.assertEqual(load("saved.json")["cells"][0]["spinners"], 2)
        self.call("convoy", "report", "saved.json")

    def test_it_answers_while_the_server_is_starved(self):
        self.open("--spinners=8 --interval=60s")
        self.see("No reply for")
        self.press("-", "^.*7 spinners")

    def test_other_programs_still_run_on_the_cpu_of_the_load(self):
        """Linux 6.18 starves them if server and load share a session."""
        self.open("--policy=ruby --spinners=1 --placement=free")
        for key in "pPcm":
            self.tmux("send-keys", key)
        self.see("interpreter mode")
        self.assertNotEqual(os.getsid(self.processes("convoy-server")[0]),
                            os.getsid(self.processes("convoy")[0]))
        for cpu in CPUS[:2] * 5:
            self.call("sleep", 0.1, preexec_fn=on_cpus(cpu))

    def test_the_tour(self):
        self.open("--tour")
        self.see("1/10 +The baseline")
        for step in range(2, 11):
            self.press("Space", f"{step}/10 ")
        self.see(r"(?s)^ CPython \S+ \| lend \|.*io-1 .*\n spin-1 .*█")
        self.press("b", r"^ CPython \S+ \| cpython \|")
        self.press("b", r"^ lend \|")

    def test_a_real_interpreter_on_stage(self):
        self.open("--python=python3 -o saved.json")
        self.press("+", r"(?s)^ CPython.*1 spinner .*io-1 .*\n spin-1 .*█")
        self.see(r"spinner work \d")
        self.press("p", r"^ CPython \S+ \| lend \|")
        self.press("p", r"^ CPython \S+ \| cpython \|")
        self.press("s", "Saved")
        self.assertTrue(all(cell["probe"]
                            for cell in load("saved.json")["cells"]))
        self.tmux("send-keys", "q")
        self.assert_ended_cleanly(0)

    def test_without_colour_and_utf8(self):
        self.open("--spinners=1", "LC_ALL=C NO_COLOR=1")
        self.assertTrue(self.see("spin-1 .*#").isascii())
        self.assertNotRegex(self.screen("-e"), r"\033\[(\d+;)*3[0-8]")

    def test_an_unknown_terminal_type_is_taken_for_a_common_one(self):
        self.open(variables="TERM=xterm-unheard-of")
        self.tmux("send-keys", "q")
        self.assert_ended_cleanly(0)

    def test_it_tells_how_often_the_asker_wins(self):
        self.open("--spinners=4 --interval=1ms --placement=free")
        self.see(r"gets\s+the\s+lock\s+[\d.]+%")

    def test_it_tells_of_a_quota(self):
        self.throttle()
        self.open()
        self.see("(?s)quota 1 CPU.*A CPU quota of 1 is stopping")

    def test_ctrl_z_stops_the_server_and_the_figures_start_afresh(self):
        self.tmux("new-session", "-d", "-x80", "-y24", "bash", "--norc")
        self.addCleanup(self.tmux, "kill-server")
        self.press("unset HISTFILE; convoy live --spinners=1\n", FIGURES)
        [server] = self.processes("convoy-server")
        self.press("C-z", "Stopped")
        eventually(lambda: state_of(server) == "T")
        self.press("fg\n", "suspended")
        self.assertEqual(self.processes("convoy-server"), [server])
        self.assertNotEqual(state_of(server), "T")

    def test_it_survives_a_resize(self):
        self.open()
        for width, height, pattern in ((30, 8, "at least"),
                                       (160, 50, r"^(.*\n){49}.*quit"),
                                       (80, 24, r"^(.*\n){23}.*quit")):
            self.tmux("resize-window", "-x", width, "-y", height)
            self.see(pattern)

    def test_a_dead_server_is_told_and_restarted(self):
        self.open()
        [first] = self.processes("convoy-server")
        os.kill(first, signal.SIGKILL)
        self.see("Restarting the server|restart")
        eventually(lambda: set(self.processes("convoy-server")) - {first})
        self.see("Nobody else wants the lock")

    def end_by(self, signo):
        self.open("--spinners=1", "ulimit -c 0;")
        os.kill(self.processes("convoy")[0], signo)
        self.assert_ended_cleanly(128 + signo)

    def test_sigterm_restores_the_terminal(self):
        self.end_by(signal.SIGTERM)

    def test_a_fatal_signal_restores_the_terminal(self):
        self.end_by(signal.SIGQUIT)
