"""The I/O share, from each place where it can be set."""
from support import SOURCE, two_cpus
from watching import PROBE, PYTHON, Watching

CURED = SOURCE / "tests/probe/cured.py"


class Share(Watching):
    def busy_share(self, *flags):
        """Of the time for which the GIL was held, the releasing thread's."""
        self.result = self.watch(
            PYTHON, "-B", CURED, "busy_beside_a_spinner", 1,
            flags=["--policy=lend", *flags])
        busy, spinner = self.result["processes"][0]["threads"]
        return busy["hold_s"] / (busy["hold_s"] + spinner["hold_s"])

    def test_convoy_run_takes_a_flag_or_inherits_the_variable(self):
        self.env["CONVOY_IO_SHARE"] = "0.9"
        large = self.busy_share()
        self.assertEqual(self.result["io_share"], 0.9)
        self.assertLess(self.busy_share("--io-share=5%"), large / 2)
        self.assertEqual(self.result["io_share"], 0.05)

    def test_a_bad_value_is_refused_by_name(self):
        for bad in "0", "100%", "0.5%", "half", "-5%":
            for command in (["convoy", "run", "--policy=lend", "true"],
                            ["convoy", "sweep"], ["convoy-server"]):
                command.insert(min(len(command), 2), "--io-share=" + bad)
                self.refused("--io-share", *command)
            done = self.call("env", f"LD_PRELOAD={PROBE}",
                             "CONVOY_POLICY=lend", f"CONVOY_IO_SHARE={bad}",
                             PYTHON, "-c", "print(1)")
            self.assertRegex(done.stderr, f"^convoy: CONVOY_IO_SHARE={bad} is "
                             "ignored.*1% to 99%")
            self.assertEqual(done.stdout, "1\n")

    def test_the_probe_reads_a_share_as_the_flag_does(self):
        for good in "20%", "0.2", ".2", "20 %", "1%", "0.99", "12.5%":
            done = self.call("env", f"LD_PRELOAD={PROBE}",
                             f"CONVOY_IO_SHARE={good}", PYTHON, "-c", "")
            self.assertEqual(done.stderr, "")

    @two_cpus
    def test_it_is_an_axis_of_lend_alone(self):
        cells = self.sweep("--io-share=5%,90%", "--spinners=1", "-c8",
                           "-d0.5s", "--request-work=200us")["cells"]
        self.assertEqual(
            [(cell["policy"], cell["io_share"]) for cell in cells],
            [("cpython", 0.5), ("lend", 0.05), ("lend", 0.9)])
        self.assertGreater(cells[1]["spinner_hold_share"],
                           cells[2]["spinner_hold_share"])

    def test_the_frontier_names_its_points(self):
        self.call("convoy", "sweep", "--io-share=10%,50%", "--spinners=1",
                  "--interval=5ms", "--runs=1", "--warmup=0", "-d0.2s", "-o",
                  "shares.json")
        self.call("convoy", "report", "shares.json", "-o", "shares.html")
        page = (self.folder / "shares.html").read_text()
        self.assertRegex(page, r'halo middle"[^>]*>(10|50)%<')
