"""Lists what a scheduler imports, opens and looks for, as it exits.

The simulator puts this folder first on PYTHONPATH, so that Python loads this
file before the script's first line. The list is described in
docs/reference/protocol.md.
"""
from __future__ import annotations

import atexit
import os
import site
import stat
import sys
from importlib import machinery

TYPE_CHECKING = False  # Importing typing would slow every start.
if TYPE_CHECKING:
    from typing import Any, Callable, Sequence

# Compiled code can read files unseen. That of these packages leaves it to
# Python.
_OPEN_THROUGH_PYTHON = {
    "PIL", "bottleneck", "contourpy", "kiwisolver", "markupsafe", "matplotlib",
    "numexpr", "numpy", "pandas", "scipy", "yaml",
}
_EXCEPT = {"scipy.io._fast_matrix_market._fmm_core"}
_UNSEEN = {
    "socket.connect": "it uses the network",
    "sqlite3.connect": "it opens a database",
    **dict.fromkeys(
        ["subprocess.Popen", "os.system", "os.exec", "os.fork", "os.forkpty",
         "os.posix_spawn", "os.spawn", "os.startfile"],
        "it starts another process"),
}

_SIMULATOR = ("127.0.0.1", int(os.environ.get("WPMEC_PORT") or -1))
_LACKS_NUMPY = 178  # The simulator knows this exit code.

_stat, _listdir = os.stat, os.listdir


def _folders(*paths: str) -> tuple[str, ...]:
    return tuple(os.path.join(os.path.abspath(path), "") for path in paths)


_PACKAGES = _folders(*site.getsitepackages(), site.getusersitepackages())
_PYTHON = _folders(
    os.path.dirname(os.__file__), os.path.join(sys.base_prefix, "DLLs"),
    *(path for path in sys.path if path.endswith("lib-dynload")))
_SYSTEM = ("/dev/", "/proc/", "/sys/")
_INSTALLED = _PACKAGES + _PYTHON + _folders(
    os.path.dirname(os.path.dirname(__file__)))


def _is_part_of_python(path: str) -> bool:
    return path.startswith(_PYTHON) and not path.startswith(_PACKAGES)


def _version(path: str) -> object:
    """Something that changes with a file; None if there is none."""
    try:
        found = _stat(path)
    except (OSError, ValueError):
        return None
    if stat.S_ISDIR(found.st_mode):
        return "folder"
    if stat.S_ISREG(found.st_mode):
        return found.st_mtime_ns, found.st_size
    return "stream"


def _names(folder: str) -> set[str] | None:
    try:
        return set(_listdir(folder)) - {"__pycache__"}
    except OSError:
        return None


def _full(path: Any) -> str | None:
    try:
        return os.path.abspath(os.fsdecode(path))
    except (TypeError, OSError):  # A file descriptor, say.
        return None


def _is_asking_for_the_platform() -> bool:
    """That module starts uname, and libraries call it as they load."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__") != "platform":
        frame = frame.f_back
    return frame.f_back is not None


class _Observer:
    def __init__(self) -> None:
        self.seen: dict[str, object] = {}  # the version at the first look
        self.listed: dict[str, set[str] | None] = {}
        self.read: set[str] = set()
        self.written: set[str] = set()
        self.imports: dict[str, list[str]] = {}
        self.unseen: str | None = None

    def look(self, target: Any) -> None:
        path = _full(target)
        if path and path not in self.seen and path not in self.written:
            self.seen[path] = _version(path)

    def write(self, target: Any, replaces: bool) -> None:
        path = _full(target)
        if path is None or path in self.read:
            return
        # A look at its own log is no input. A cache that it found missing is.
        if not replaces or self.seen.get(path) is not None:
            self.seen.pop(path, None)
        if replaces:
            self.written.add(path)

    def open(self, target: Any, flags: int) -> None:
        path = _full(target)
        if path is None or path in self.written and not flags & os.O_APPEND:
            return
        replaces = bool(flags & (os.O_TRUNC | os.O_EXCL))
        if replaces or flags & os.O_WRONLY:
            self.write(path, replaces)
        else:
            self.look(path)
            self.read.add(path)

    def browse(self, target: Any) -> None:
        path = _full(target)
        if path is None or path in self.written or path in self.listed:
            return
        if not path.startswith(_INSTALLED):
            self.listed[path] = None  # Listing it comes back here.
            self.listed[path] = _names(path)

    def audit(self, event: str, details: tuple[Any, ...]) -> None:
        if event == "open":
            self.open(details[0], details[2])
        elif event in ("os.listdir", "os.scandir"):
            # An import depends on some names only, not on the whole folder.
            if "<frozen importlib" not in sys._getframe(1).f_code.co_filename:
                self.browse(details[0] or ".")
        elif event == "tempfile.mkdtemp":
            self.write(details[0], replaces=True)
        elif event in ("os.mkdir", "os.remove"):
            self.write(details[0], replaces=False)
        elif event == "os.rename":
            if _full(details[0]) in self.written:
                self.write(details[1], replaces=True)
        elif event == "ctypes.dlopen":
            path = _full(details[0]) if details[0] != "kernel32" else None
            if path and not path.startswith(_INSTALLED):
                self.unseen = f"it loads the library {details[0]}"
        elif event == "socket.connect" and details[1] == _SIMULATOR:
            pass
        elif event in _UNSEEN and not _is_asking_for_the_platform():
            self.unseen = _UNSEEN[event]

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: Any = None
    ) -> None:
        """Notes where a new file would be imported, and finds nothing."""
        self.imports[name] = [
            os.path.join(folder, name.rpartition(".")[2])
            for folder in map(_full, sys.path if path is None else path)
            if folder]

    def look_at_modules(self) -> None:
        for name, stems in list(self.imports.items()):
            for stem in stems:
                if name not in sys.modules or not stem.startswith(_INSTALLED):
                    self.look(stem + ".py")
                    self.look(os.path.join(stem, "__init__.py"))
        for name, module in list(sys.modules.items()):
            if name.startswith("multiprocessing.popen_"):
                self.unseen = _UNSEEN["os.fork"]
            try:  # Without waking a module that loads lazily.
                path = _full(object.__getattribute__(module, "__file__"))
            except AttributeError:
                continue
            if path is None or _is_part_of_python(path):
                continue
            self.look(path)
            if path.endswith(tuple(machinery.EXTENSION_SUFFIXES)) and (
                name in _EXCEPT
                or _OPEN_THROUGH_PYTHON.isdisjoint(path.split(os.sep))
            ):
                self.unseen = f"it imports the compiled module {name}"

    def report(self, target: str) -> None:
        self.look_at_modules()
        seen = {
            path: version for path, version in self.seen.copy().items()
            if not path.startswith(_SYSTEM) and not _is_part_of_python(path)
            and "__pycache__" not in path}
        listed = self.listed.copy()
        for path in self.read & seen.keys():
            if seen[path] == "stream":
                self.unseen = f"it reads the stream {path}"
        files = [path for path in seen if seen[path] != "stream"]
        changed = [path for path in files if _version(path) != seen[path]]
        changed += [path for path in listed if _names(path) != listed[path]]
        installed = _INSTALLED + ("/etc/", "/usr/bin/", "/usr/share/")
        inputs = {
            "files": [p for p in files if not p.startswith(installed)],
            "installed": [sys.executable] + [
                p for p in files if p.startswith(installed)],
            "folders": list(listed), "changed": changed, "unseen": self.unseen,
        }
        import json
        with open(target, "w", encoding="ascii") as file:
            json.dump(inputs, file)


class _Looking:
    """Stands in for a function that looks at a path without an audit event.

    Unlike a function, it does not become a method when a class holds it.
    """

    def __init__(self, function: Callable[..., Any], observer: _Observer):
        self._function, self._observer = function, observer

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        self._observer.look(arguments[0] if arguments else options.get("path"))
        return self._function(*arguments, **options)

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_function"), name)

    def __reduce__(self) -> Any:
        return self._function.__name__


def _compile_own_modules_afresh() -> None:
    """Cached bytecode misses an edit within a second that keeps the length."""
    path_stats = machinery.SourceFileLoader.path_stats

    def of_installed(loader: Any, path: str) -> Any:
        if not path.startswith(_INSTALLED):
            raise OSError("no bytecode is kept")
        return path_stats(loader, path)

    setattr(machinery.SourceFileLoader, "path_stats", of_installed)


def _observe(target: str) -> None:
    observer = _Observer()
    atexit.register(observer.report, target)  # The first in is the last run.
    sys.meta_path.insert(0, observer)
    for owner, names in (
        (os, ["stat", "lstat", "access"]),
        (os.path, ["exists", "lexists", "isfile", "isdir"]),
    ):
        for name in names:
            function = getattr(owner, name)
            setattr(owner, name, _Looking(function, observer))
            for able in (os.supports_fd, os.supports_dir_fd,
                         os.supports_follow_symlinks):
                if function in able:
                    able.add(getattr(owner, name))
    _compile_own_modules_afresh()
    sys.addaudithook(observer.audit)


def _leave_a_missing_numpy_to_the_simulator() -> None:
    """It says how to install it, where each run would print a traceback."""
    show = sys.excepthook

    def hook(kind: Any, error: BaseException, traceback: Any) -> None:
        if isinstance(error, ModuleNotFoundError) and error.name == "numpy":
            os._exit(_LACKS_NUMPY)
        show(kind, error, traceback)

    sys.excepthook = hook


def _load_the_hidden_sitecustomize() -> None:
    sys.path[:] = [p for p in sys.path if p != os.path.dirname(__file__)]
    spec = machinery.PathFinder.find_spec(__name__)
    if spec and spec.loader:
        from importlib.util import module_from_spec
        sys.modules[__name__] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[__name__])


try:
    _load_the_hidden_sitecustomize()
finally:
    if "WPMEC_INPUTS" in os.environ:
        _leave_a_missing_numpy_to_the_simulator()
        _observe(os.environ.pop("WPMEC_INPUTS"))
