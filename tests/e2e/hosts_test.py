"""Real programs that host Python, and real libraries beside the probe."""
import ctypes.util
import os
import pathlib
import shutil
import socket
import subprocess

from support import SOURCE, load, need, need_program, need_root
from watching import PROGRAMS, Watching

SYSTEM = "/usr/bin/python3"

# It answers with how many naps beside a spinner were slow, up to ten.
APP = """import os, cured
def app(environ, start_response):
    start_response("200 OK", [])
    return [b"%d %d" % (os.getuid(), cured.count_slow_naps(0.1))]"""

# gevent makes greenlets of threads, so the spinner goes to its real ones.
GEVENT_APP = """import os, cured, gevent
def start(target, *args, daemon):
    task = gevent.get_hub().threadpool.spawn(target, *args)
    return type("Thread", (), {"join": task.wait})
cured.start = start
""" + APP


class Servers(Watching):
    def ask(self, policy, command):
        """Returns the worker's user, its count, and the result."""
        with socket.create_server(("127.0.0.1", 0)) as listener:
            process = self.serve(
                "convoy", "run", "--policy", policy, "--where",
                "-o", policy + ".json",
                *(word.format(fd=listener.fileno()) for word in command),
                pass_fds=[listener.fileno()])
            self.addCleanup(process.terminate)
            with socket.create_connection(listener.getsockname()) as peer:
                peer.sendall(b"GET / HTTP/1.0\r\n\r\n")
                reply = peer.makefile("rb").read()
        process.terminate()
        self.finish(process)
        user, slow = map(int, reply.partition(b"\r\n\r\n")[2].split())
        return user, slow, load(policy + ".json")

    def assert_found_and_cured(self, app, *command, uid=os.getuid()):
        self.folder.chmod(0o755)
        pathlib.Path("app.py").write_text(app)
        shutil.copy(SOURCE / "tests/probe/cured.py", ".")
        self.env["PATH"] = self.env["PATH"].split(":")[0] + ":/usr/bin:/bin"
        user, slow, result = self.ask("cpython", command)
        self.assertEqual((user, slow), (uid, 10))
        self.assertEqual(result["verdict"], "convoy")
        self.assertLess(self.ask("lend", command)[1], 10)
        return [process["verdict"] for process in result["processes"]]

    def gunicorn(self, app, flag):
        need(os.path.exists("/usr/bin/gunicorn"), "gunicorn")
        self.assertEqual(self.assert_found_and_cured(
            app, "gunicorn", flag, "--bind=fd://{fd}", "app:app"),
            ["convoy", "none"])

    def test_gunicorn_with_threads(self):
        self.gunicorn(APP, "--threads=2")

    def test_gunicorn_with_gevent(self):
        need(subprocess.run(["env", SYSTEM, "-c", "import gevent"],
                            capture_output=True).returncode == 0,
             "python3-gevent")
        self.gunicorn(GEVENT_APP, "--worker-class=gevent")

    def test_uwsgi_with_threads_and_another_user(self):
        need(shutil.which("uwsgi_python3"), "uwsgi-plugin-python3")
        need_root()
        for flags in [], ["--lazy-apps"]:
            self.assert_found_and_cured(
                APP, need_program("uwsgi"), "--plugin=python3", "--master",
                "--threads=4", "--uid=65534", "--gid=65534", "--die-on-term",
                "--http-socket=fd://{fd}", "--module=app:app", *flags,
                uid=65534)


class Allocators(Watching):
    def beside(self, name, package):
        """An allocator makes mutexes before the probe has started."""
        library = need(ctypes.util.find_library(name), package)
        for order in f"{library}:$LD_PRELOAD", f"$LD_PRELOAD:{library}":
            self.assert_verdict(self.watch(
                "sh", "-c", f'LD_PRELOAD={order} exec "$@"', "sh", SYSTEM,
                "-B", PROGRAMS, "in_a_worker", "fork"), "convoy")

    def test_jemalloc(self):
        self.beside("jemalloc", "libjemalloc2")

    def test_tcmalloc(self):
        self.beside("tcmalloc_minimal", "libtcmalloc-minimal4")
