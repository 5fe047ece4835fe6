"""The I/O share, from each place where it can be set."""
from support import two_cpus
from watching import PROBE, PYTHON, Watching


class Share(Watching):
    def test_convoy_run_takes_a_flag_or_inherits_the_variable(self):
        self.env["CONVOY_IO_SHARE"] = "0.9"
        for flags, share in ([], 0.9), (["--io-share=5%"], 0.05):
            result = self.watch(
                PYTHON, "-c", "import os; print(os.getenv('CONVOY_IO_SHARE'))",
                flags=["--policy=lend", *flags])
            self.assertEqual(result["io_share"], share)
            self.assertEqual(self.done.stdout, f"{share:.0%}\n")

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
