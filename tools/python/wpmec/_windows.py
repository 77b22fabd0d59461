"""The windows of a decision. Starts count from the slot's start."""
from __future__ import annotations

from typing import Any, NamedTuple


class WptWindow(NamedTuple):
    ap: int
    power_w: float
    duration_s: float
    start_s: float | None = None
    beams: Any = None


class UploadWindow(NamedTuple):
    device: int
    ap: int
    power_w: float
    duration_s: float
    share: float | None = None
    start_s: float | None = None
    rate_bps: float | None = None
    reflect: float | None = None


class ComputeWindow(NamedTuple):
    device: int
    cpu_hz: float
    duration_s: float
    start_s: float | None = None


class DownloadWindow(NamedTuple):
    device: int
    ap: int
    power_w: float
    duration_s: float
    start_s: float | None = None
    split: float | None = None


BY_FIELD = {
    "wpt": WptWindow, "uploads": UploadWindow, "computes": ComputeWindow,
    "downloads": DownloadWindow,
}
