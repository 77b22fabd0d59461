"""The sockets admit only their own, and no process is left behind."""
import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
import wpmec

# Starts a grandchild, names the family in a file, and then does as told.
FAMILY = """
import os, subprocess, sys, time, wpmec
def decide(slot):
    sleeper = subprocess.Popen(["sleep", "600"])
    with open("pids.partial", "w") as file:
        print(os.getppid(), os.getpid(), sleeper.pid, file=file)
    os.rename("pids.partial", "pids")
    time.sleep(600)
wpmec.serve(decide)
"""

INTRUDED = """
import os, socket, wpmec
address = ("127.0.0.1", int(os.environ["WPMEC_PORT"]))
silent = socket.create_connection(address)
for line in (b"0" * 32 + b"\\n", b"\\n", os.environb[b"WPMEC_SECRET"][:-1] + b"\\n"):
    with socket.create_connection(address) as wrong:
        wrong.sendall(line)
        assert wrong.recv(1) == b""
open("listening", "w").write(f"{address[1]}\\n" + open("/proc/net/tcp").read())
def decide(slot):
    print("my own output", flush=True)
    assert socket.socket().connect_ex(address) != 0 and silent.recv(1) == b""
    return wpmec.Decision()
wpmec.serve(decide)
"""  # noqa: E501

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def prepare(script, transport="socket", python="python3"):
    Path("mine.py").write_text(script)
    Path("s.yaml").write_text(json.dumps({"slots": 2, "scheduler": {
        "type": "external", "command": [python, "mine.py"],
        "transport": transport}}))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def listeners(table, port):
    rows = [line.split() for line in table.splitlines()[1:]]
    return [
        row[1][:8] for row in rows
        if row[3] == "0A" and row[1].endswith(f":{int(port):04X}")]


def test_the_simulators_socket_is_on_loopback_and_for_one_caller(capsys):
    prepare(INTRUDED)
    wpmec.run("s.yaml", report=False)

    port, table = Path("listening").read_text().split("\n", 1)
    assert listeners(table, port) == ["0100007F"]
    assert capsys.readouterr().err.count("my own output") == 2


def test_pythons_socket_is_on_loopback_and_refuses_a_wrong_secret():
    calls = []

    def gains(network, slots, rng):
        calls.append(slots)
        return rng.random((30, 5))

    with wpmec.Simulator({"channel": gains}) as simulator:
        host = simulator._link.server().host
        port = host.environment["WPMEC_HOST"].split()[0]
        address = ("127.0.0.1", int(port))
        table = Path("/proc/net/tcp").read_text()
        with socket.create_connection(address), (
            socket.create_connection(address, timeout=60)
        ) as wrong:
            wrong.sendall(b"0" * 32)
            simulator.reset()
            assert wrong.recv(1) == b""

    assert listeners(table, port) == ["0100007F"] and len(calls) == 1


def test_a_script_on_the_socket_is_still_reused(capsys):
    prepare("import wpmec\nwpmec.serve(lambda slot: wpmec.Decision())")
    wpmec.run("s.yaml", report=False)
    wpmec.run("s.yaml", report=False)

    assert "0 of 1 runs to do" in capsys.readouterr().err


@pytest.mark.parametrize("victim, how, transport", [
    ("python", signal.SIGINT, "socket"),
    ("python", signal.SIGKILL, "socket"),
    ("simulator", signal.SIGKILL, "socket"),
    ("scheduler", signal.SIGKILL, "socket"),
    ("scheduler", signal.SIGKILL, "streams"),
])
def test_no_process_is_left_behind(victim, how, transport):
    prepare(FAMILY, transport)
    study = (
        "import signal, wpmec\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "wpmec.run('s.yaml', report=False)")
    with subprocess.Popen(
        [sys.executable, "-c", study], stderr=subprocess.PIPE, text=True,
        env={**os.environ, "PYTHONPATH": str(Path(wpmec.__file__).parents[1])},
    ) as python:
        wait_until(Path("pids").exists)
        pids = [python.pid, *map(int, Path("pids").read_text().split())]
        assert all(map(is_alive, pids))
        os.kill(pids[["python", "simulator", "scheduler"].index(victim)], how)
        wait_until(lambda: not any(map(is_alive, pids)))
        told = python.stderr.read()

    assert ("KeyboardInterrupt" in told) == (how == signal.SIGINT)
    assert ("Error: " in told) == (victim != "python")


def test_a_breakpoint_without_a_keyboard_is_refused_at_once():
    prepare("import wpmec\nwpmec.serve(lambda slot: breakpoint())", "streams")

    with pytest.raises(wpmec.RunError, match="needs the keyboard"):
        wpmec.run("s.yaml")


def test_a_missing_numpy_gets_one_message():
    subprocess.check_call([sys.executable, "-m", "venv", "--without-pip", "v"])
    prepare("import numpy, wpmec", "streams", python="v/bin/python")
    with pytest.raises(wpmec.RunError, match="pip install numpy") as caught:
        wpmec.run("s.yaml")
    imported = subprocess.run(
        [Path("v/bin/python").absolute(), "-B", "-c", "import wpmec"],
        cwd=Path(wpmec.__file__).parents[1], capture_output=True, text=True)

    assert "Traceback" not in str(caught.value)
    assert imported.stderr.endswith("-m pip install numpy\n")
    assert imported.stderr.count("Traceback") == 1


def test_a_missing_simulator_gets_one_message(monkeypatch):
    monkeypatch.delenv("WPMEC")
    for name in ("PATH", "HOME"):
        monkeypatch.setenv(name, os.getcwd())

    with pytest.raises(wpmec.SimulatorError, match="pip install"):
        wpmec.run()


def test_a_study_fits_in_one_gigabyte_of_address_space():
    study = (
        "import resource, wpmec\n"
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))\n"
        "print(wpmec.run({'slots': 1000}, jobs=2).summary['runs'])")
    printed = subprocess.check_output([sys.executable, "-c", study], env={
        **os.environ, "PYTHONPATH": str(Path(wpmec.__file__).parents[1]),
        "OPENBLAS_NUM_THREADS": "1"})

    assert printed == b"[1]\n"


def test_on_windows_the_simulator_gets_a_process_group(monkeypatch):
    asked = {}

    def refuse(self, words, **options):
        asked.update(options)
        raise OSError

    with monkeypatch.context() as patch, pytest.raises(wpmec.SimulatorError):
        patch.setattr(sys, "platform", "win32")
        patch.setattr(subprocess.Popen, "__init__", refuse)
        wpmec._process.Process(["wpmec"], {})

    assert asked["creationflags"] == 0x200  # CREATE_NEW_PROCESS_GROUP
