"""Puts functions, classes and arrays into a scenario, as models."""
from __future__ import annotations

import hashlib
import re
import secrets
from typing import Any, Mapping, NamedTuple, Sequence, Union

import numpy as np

from . import _metrics, _program
from ._errors import InputError
from ._numbers import floats, gains_or_vectors
from ._program import PathLike

Scenario = Union[PathLike, Mapping[str, Any], None]

_KINDS = ("scheduler", "channel", "arrivals", "ambient")


class Model(NamedTuple):
    kind: str
    name: str
    value: Any


class Arguments:
    """The words for a scenario with its settings, and the objects in them.

    A dictionary reaches the simulator as overrides of the default scenario,
    or of the file that it extends.
    """

    def __init__(
        self,
        scenario: Scenario,
        settings: Mapping[str, Any] | None,
        sweep: Mapping[str, Any] | None = None,
    ) -> None:
        self.models: dict[str, Model] = {}
        keys: dict[str, Any] = {}
        self.file: PathLike | None
        if isinstance(scenario, Mapping):
            keys = dict(scenario)
            self.file = keys.pop("extends", None)
        else:
            self.file = scenario
        for key in keys:
            if any(key.startswith(f"{whole}.") for whole in settings or ()):
                raise InputError(
                    f"the scenario's {key} would win over the settings; "
                    "nest it, or give the setting as a dotted key too")
        # An override would take away a sweep of its key that came before it.
        pairs = sorted(keys.items(), key=lambda pair: pair[0] == "sweep")
        pairs += [*(sweep or {}).items(), *(settings or {}).items()]
        self._keys = [key for key, _ in pairs]
        self._overrides = _program.overrides(
            (key, self._convert(key.split("."), value))
            for key, value in pairs)

    def words(self, command: str, plugins: Sequence[PathLike]) -> list[str]:
        start = _program.command_line(command, self.file, None, plugins)
        return start + self._overrides

    def with_keys(self, message: str) -> str:
        """Names the key where the simulator gives the number of a --set."""
        keys = {str(number): key for number, key in enumerate(self._keys, 1)}
        # What has no place of its own is also put at the very start.
        message = message.replace("--set:1:1:", "settings:")
        return re.sub(
            r"--set:(\d+):\d+", lambda at: keys.get(at[1], at[0]), message)

    def digest(self) -> str:
        text = "\n".join([str(self.file), *self._overrides])
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]

    def _convert(self, path: list[str], value: Any) -> Any:
        if "parameters" in path:
            return value
        if path in (["metrics"], ["sweep", "metrics"]):
            return self._metrics(value)
        parts = path[:-1] if path[-1] == "type" else path
        kind = parts[-1] if parts and parts[-1] in _KINDS else None
        if kind and path[0] == "sweep":
            if isinstance(value, (list, tuple)):
                return [self._model(kind, one, labels=True) for one in value]
            return value if isinstance(value, np.ndarray) else self._model(
                kind, value, labels=True)
        if kind:
            return self._model(kind, value, labels=False)
        if isinstance(value, Mapping):
            return {
                key: self._convert(path + str(key).split("."), inner)
                for key, inner in value.items()}
        if isinstance(value, (list, tuple)):
            return [self._convert(path, item) for item in value]
        return value

    def _metrics(self, value: Any) -> Any:
        if isinstance(value, (list, tuple)):
            return [self._metrics(one) for one in value]
        thing = value.get("type") if isinstance(value, Mapping) else value
        if not (thing is None or isinstance(thing, str)
                or _metrics.is_metric(thing)):
            raise TypeError(f"{_metrics.RULE}, and {thing!r} is not")
        return self._model("metrics", value, labels=False)

    def _model(self, kind: str, value: Any, labels: bool) -> Any:
        options = (
            dict(value) if isinstance(value, Mapping) else {"type": value})
        thing = options.get("type")
        if thing is None or isinstance(thing, str):
            return value
        if callable(thing) or kind == "scheduler" and hasattr(thing, "decide"):
            named = getattr(thing, "func", thing)
            name = getattr(named, "__name__", type(named).__name__)
            key = f"{name}-{secrets.token_hex(8)}"
        elif kind == "scheduler":
            raise TypeError(
                "a scheduler is a name, a dictionary, a function or a class, "
                f"not a {type(thing).__name__}")
        else:
            is_pair = kind == "channel" and isinstance(thing, tuple)
            read: Any = gains_or_vectors if kind == "channel" else floats
            arrays = [
                read(f"the {kind} array", part, InputError).copy()
                for part in (thing if is_pair else [thing])]
            digest = hashlib.sha256()
            for array in arrays:
                digest.update(repr(array.shape).encode() + array.tobytes())
            key = name = f"array-{digest.hexdigest()[:16]}"
            thing = tuple(arrays) if is_pair else arrays[0]
        self.models[key] = Model(kind, options.get("label", name), thing)
        label = {"label": name} if labels else {}
        return {**label, **options, "type": "python", "id": key}
