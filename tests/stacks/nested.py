"""For reader_test.c. A thread stops in a stack of many kinds of frame. Prints
the release, that thread's state and name, and its frames as Python has them.
"""
import ctypes
import os
import sys
import sysconfig
import threading
import time

states = []


class Outer:
    def method(self):
        def inner():
            return [next(steps())
                    for _ in range(1)]
        return sorted(
            [0],
            key=lambda _: inner())


def steps():
    try:
        grüße().send(None)
    finally:
        pass
    yield


async def grüße():
    exec(compile("\n" * 300 + "rest()", "/\u6587\u4ef6/\U0001f40d.py", "exec"))


def rest():
    ctypes.pythonapi.PyThreadState_Get.restype = ctypes.c_void_p
    states.append(ctypes.pythonapi.PyThreadState_Get())
    time.sleep(3600)


thread = threading.Thread(target=Outer().method, name="r\u00eave", daemon=True)
thread.start()
frame = None
while not frame or frame.f_lineno != rest.__code__.co_firstlineno + 3:
    time.sleep(0.01)
    frame = sys._current_frames()[thread.ident] if states else None
lines = ["%s %d %d %d" % (
    sys.version.split()[0], bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    os.getpid(), states[0]), thread.name]
while frame:
    code = frame.f_code
    lines.append("%s:%d %s %s %d" % (
        code.co_filename, frame.f_lineno, code.co_name,
        getattr(code, "co_qualname", code.co_name), code.co_firstlineno))
    frame = frame.f_back
os.write(1, "\n".join(lines + ["", ""]).encode())
os.read(0, 1)
os._exit(0)
