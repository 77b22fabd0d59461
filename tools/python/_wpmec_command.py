"""The command wpmec. It stands outside the package to start without NumPy."""
import importlib.util
import os
import sys


def main() -> int:
    package = importlib.util.find_spec("wpmec")
    assert package and package.origin
    name = "wpmec.exe" if os.name == "nt" else "wpmec"
    program = os.path.join(os.path.dirname(package.origin), "_bin", name)
    if not os.path.isfile(program):
        raise SystemExit(
            "wpmec: this installation holds no simulator; install it from a "
            f"clone with: {sys.executable} -m pip install ./tools/python")
    os.environ.setdefault("WPMEC_PYTHON", sys.executable)
    words = [program, *sys.argv[1:]]
    if sys.platform == "linux":
        import resource
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            # Else glibc takes 64 MB of the limit for each thread.
            os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    if os.name != "nt":
        os.execv(program, words)
    # Imported late, as they take a fiftieth of a short run.
    import signal
    import subprocess

    # The simulator gets Ctrl-C too. Ignoring it outright would be inherited.
    signal.signal(signal.SIGINT, lambda *details: None)
    return subprocess.call(words)
