"""The parts that load web servers."""
import json
import mmap
import os
import socket
import statistics
import subprocess
import time
from functools import partial

from rig import HERE, cpu_seconds, heading, row

INTERVALS = 0.001, 0.0001, 0.00001, 0.000001
SHARES = 0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9


def serve_site(rig, slow_clients, **environment):
    seconds = 8 * rig.seconds
    with socket.create_server(("127.0.0.1", 0)) as listener, rig.child(
            rig.python, "-m", "gunicorn", "--threads=8", "--log-level=error",
            f"--chdir={HERE}", f"--bind=fd://{listener.fileno()}",
            "django_site", pass_fds=[listener.fileno()],
            env=rig.environment(**environment)) as server:
        url = "http://127.0.0.1:%d/" % listener.getsockname()[1]
        rig.load(url + "fast", 1, "--connections=8")
        beside = rig.loadgen(url + "slow", seconds + 60, f"-c{slow_clients}")
        with rig.child(*(beside if slow_clients else ["true"])):
            time.sleep(0.3)
            start, cpu = time.monotonic(), cpu_seconds(server.pid)
            result = rig.load(url + "fast", seconds, "--rate=100", "-c4")
            cpu = (cpu_seconds(server.pid) - cpu) / (time.monotonic() - start)
        return result["latency_us"] | {"cpu": cpu}


def views(rig):
    heading("Django's fast view at 100 requests a second, beside three slow "
            "requests", "", "p50", "p99", "p99 over alone", "CPUs")
    runs = {"alone": partial(serve_site, rig, 0),
            "lend": partial(serve_site, rig, 3, lend=True),
            "lend, gc.freeze": partial(serve_site, rig, 3, lend=True,
                                       FREEZE="1"),
            "stock, one slow": partial(serve_site, rig, 1)}
    median = rig.interleave(**runs)
    for name in runs:
        ratio = median(lambda **one: one[name]["p99"] / one["alone"]["p99"])
        row(name, *(f"{median(lambda **one: one[name][key]) / 1000:.2f} ms"
                    for key in ("p50", "p99")),
            rig.judge(ratio, most=4) if "lend" in name else f"{ratio:.2f}",
            f"{median(lambda **one: one[name]['cpu']):.2f}")


def serve(rig, name, clients, *flags, interval=0.005, **environment):
    """One of the web servers of `convoy bench python`, beside a spinner. The
    flags are the load generator's."""
    fd = os.memfd_create("counters")
    os.ftruncate(fd, mmap.PAGESIZE)

    def read_work():
        return memoryview(os.pread(fd, 8, 0)).cast("q")[0], time.monotonic()
    with open(fd), rig.child(
            rig.python, HERE / "../../lab/measure/web_server.py",
            f"--web={name}", "--spinners=1",
            f"--interval={interval}", f"--counters-fd={fd}",
            pass_fds=[fd], env=rig.environment(**environment),
            preexec_fn=rig.enter_host) as server:
        url = "http://%s/" % server.stdout.readline().split()[-1]
        with rig.child(*rig.loadgen(url, rig.seconds, f"-c{clients}",
                                    *flags)) as load:
            time.sleep(0.25)
            work, start = read_work()
            time.sleep(rig.seconds - 0.1)
            more, end = read_work()
            result = json.load(load.stdout)
    return result | {"spinner_work_per_s": (more - work) / (end - start)}


def rps_at(points, work):
    """On the line through (work, RPS) points, or level with its last."""
    best = max((rps for kept, rps in points if kept >= work), default=0)
    for kept, rps in points:
        for less, faster in points:
            if less < work < kept:
                best = max(best, rps + (faster - rps) * (kept - work)
                           / (kept - less))
    return best


def save_chart(rig, name, cells):
    """As a sweep's result, which `convoy report` can draw. A tiny real sweep
    supplies the machine and the settings that do not vary."""
    path = rig.build / f"frontier-{name}.json"
    path.unlink(missing_ok=True)
    subprocess.run([rig.build / "convoy", "sweep", "--spinners=1", "--runs=1",
                    "--interval=5ms", "--duration=10ms", "-o", path],
                   capture_output=True, check=True)
    sample = json.loads(path.read_text())
    for cell in cells:
        rates = [run["rps"] for run in cell["runs"]]
        cell["rps"] = {"median": statistics.median(rates), "low": min(rates),
                       "high": max(rates)}
        cell["spinner_work_per_s"] = statistics.median(
            run["spinner_work_per_s"] for run in cell["runs"])
        cell["latency_us"] = max(
            cell["runs"], key=lambda run: run["requests"])["latency_us"]
    settings = {key: value for key, value in sample["cells"][0].items()
                if not isinstance(value, (dict, list))}
    path.write_text(json.dumps({
        "format_version": 1, "machine": sample["machine"],
        "cells": [settings | cell for cell in cells]}))
    subprocess.run([rig.build / "convoy", "report", path, "-o",
                    path.with_suffix(".html")], check=True)


def contest(rig, name, clients):
    settings = [(interval, None) for interval in (0.005, *INTERVALS)]
    settings += [(0.005, share) for share in SHARES]
    runs = {setting: [] for setting in settings}
    for _ in range(rig.rounds):
        for interval, share in settings:
            runs[interval, share].append(serve(
                rig, name, clients, interval=interval, lend=bool(share),
                CONVOY_IO_SHARE=str(share)))

    def point(setting):
        work = statistics.median(
            ours["spinner_work_per_s"] / stock["spinner_work_per_s"]
            for ours, stock in zip(runs[setting], runs[settings[0]]))
        return work, statistics.median(run["rps"] for run in runs[setting])
    lend = [point((0.005, share)) for share in SHARES]
    rivals = [point((interval, None)) for interval in INTERVALS]
    row(f"{name}, {clients}", *(rig.judge(rps_at(lend, work) / rps, 1)
                                for work, rps in rivals),
        "   " + " ".join(f"{work:.0%}" for work, _ in lend))
    save_chart(rig, f"{name}-{clients}", [
        {"server": name, "policy": "lend" if share else "cpython",
         "interval_us": round(interval * 1e6), "io_share": share or 0.5,
         "spinners": 1, "connections": clients, "status": "done",
         "runs": runs[interval, share]} for interval, share in settings])


def frontier(rig):
    heading("At equal work: lend's RPS over an interval's", "Server, clients",
            "1 ms", "100 µs", "10 µs", "1 µs", "Work at each share")
    for name in "gunicorn", "waitress", "uvicorn":
        for clients in 1, 8:
            contest(rig, name, clients)
    print(f"\n  The shares are {', '.join(f'{s:.0%}' for s in SHARES)}. "
          f"The charts are in {rig.build}/frontier-*.html.")
