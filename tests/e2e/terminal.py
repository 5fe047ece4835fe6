"""A program in tmux: keys in, screen out."""
import pathlib
import re

from support import eventually, need_program


class InTmux:
    """To be mixed into a Case."""

    def tmux(self, *words):
        return self.call(need_program("tmux"), "-u", "-f", "/dev/null", "-S",
                         self.folder / "tmux", *words).stdout

    def run_in_tmux(self, command):
        self.tmux("new-session", "-d", "-x80", "-y24", "sh", "-c",
                  f"stty -g >before; {command}; "
                  "status=$?; stty -g >after; echo ended $status; read _")
        self.addCleanup(self.tmux, "kill-server")

    def screen(self, *flags):
        return self.tmux("capture-pane", "-p", *flags)

    def see(self, pattern):
        try:
            return eventually(lambda: re.search(pattern, self.screen())).string
        except AssertionError:
            self.fail(f"no {pattern} in\n{self.screen()}")

    def press(self, key, pattern):
        self.tmux("send-keys", key)
        return self.see(pattern)

    def assert_terminal_is_restored(self, status):
        self.see(f"ended {status}")
        self.assertEqual(pathlib.Path("after").read_text(),
                         pathlib.Path("before").read_text())
        self.assertEqual(self.tmux("display-message", "-p",
                                   "#{alternate_on} #{cursor_flag}"), "0 1\n")
