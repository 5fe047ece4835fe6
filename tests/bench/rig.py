"""Starting what the benchmarks measure, and comparing it in rounds."""
import contextlib
import json
import os
import pathlib
import signal
import statistics
import subprocess

HERE = pathlib.Path(__file__).resolve().parent
TIMEOUT = 120


class Rig:
    def __init__(self, options):
        self.python, self.rounds = options.python, options.rounds
        self.seconds, self.build = options.seconds, options.build.resolve()
        self.only = options.only
        self.enter_host = None  # for the programs measured; see hosts.py
        self.misses = 0

    def environment(self, lend=False, **more):
        variables = {name: value for name, value in os.environ.items()
                     if not name.startswith(("CONVOY_", "LD_PRELOAD"))}
        if lend:
            variables.update(CONVOY_POLICY="lend", LD_PRELOAD=str(
                self.build / "libconvoy-probe.so"))
        return variables | more | {"PYTHONDONTWRITEBYTECODE": "1"}

    def run(self, *shape, script="program.py", interval=0.005, **environment):
        return json.loads(subprocess.check_output(
            [self.python, HERE / script, str(self.seconds), str(interval),
             *shape], env=self.environment(**environment), timeout=TIMEOUT,
            preexec_fn=self.enter_host))

    @contextlib.contextmanager
    def child(self, *command, **options):
        """In a session of its own, which is ended as a whole."""
        options.setdefault("env", self.environment())
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True,
                              start_new_session=True, **options) as child:
            try:
                yield child
            finally:
                os.killpg(child.pid, signal.SIGKILL)

    def loadgen(self, url, seconds, *flags):
        return [self.build / "convoy-loadgen", "--json", "--warmup=0.2s",
                f"--duration={seconds}s", *flags, url]

    def load(self, *arguments):
        return json.loads(subprocess.check_output(self.loadgen(*arguments),
                                                  timeout=TIMEOUT))

    def interleave(self, **runs):
        """Returns a function that gives the median, over the rounds, of a
        function of one round's results."""
        rounds = [{name: run() for name, run in runs.items()}
                  for _ in range(self.rounds)]
        return lambda figure: statistics.median(figure(**one)
                                                for one in rounds)

    def judge(self, value, least=None, most=None):
        is_met = value >= least if most is None else value <= most
        self.misses += not is_met
        return f"{value:.2f}" + (
            "" if is_met else f" (missed: {least or most:g})")


def cpu_seconds(pid):
    """Of a process and its running children."""
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2]
    children = pathlib.Path(f"/proc/{pid}/task/{pid}/children")
    ticks = sum(map(int, fields.split()[11:13]))
    return ticks / os.sysconf("SC_CLK_TCK") + sum(
        map(cpu_seconds, children.read_text().split()))


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)


def row(name, *cells):
    print(f"  {name:<22}" + "".join(f"{cell:>20}" for cell in cells),
          flush=True)
