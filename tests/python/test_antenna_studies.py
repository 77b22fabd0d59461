"""The studies of antennas in scenarios/field, against their closed forms."""
import math
from pathlib import Path

import numpy as np
import pytest
import wpmec

FOLDER = Path(__file__).parents[2] / "scenarios" / "field"
EFFICIENCY = 0.51


def summary_of(name, settings):
    return wpmec.run(FOLDER / f"{name}.yaml", settings, report=False).summary


def test_zero_forcing_leaves_each_sender_the_spare_antennas():
    table = summary_of("chen-wang", {
        "sweep.devices.count": [2, 3, 4], "slots": 4000, "replications": 1,
        "sweep.network": [{"access": "sdma", "combining": "zf"}]})
    gain, weight = np.polynomial.laguerre.laggauss(100)
    rates = [
        k * 1e6 * (weight * gain**(4 - k) / math.factorial(4 - k)
                   * np.log2(1 + 2 * gain)).sum() for k in (2, 3, 4)]

    # With four senders, the standard error is below 1%.
    assert table["throughput_bps_mean"] == pytest.approx(rates, rel=0.03)


def test_the_charger_delivers_what_its_path_allows():
    table = summary_of(
        "flying-charger", {"sweep.scheduler.parameters.speed": [0, 4]})

    # At 4 m/s, a visit has 5 s along a side and 5 s above a corner.
    x = np.minimum(20, 4 * np.arange(200) * 0.05)
    tour = sum(
        1 / (25 + (x - dx)**2 + dy**2) for dx in (0, 20) for dy in (0, 20))
    gains = 1e-3 * np.array([4 / (25 + 200), tour.mean()])
    assert table["harvested_j_mean"] == pytest.approx(
        EFFICIENCY * 10 * 40 * gains)


def test_a_surface_follows_the_square_law():
    table = summary_of("surface", {"sweep.channel.surface.elements": [64]})

    aligned = np.pi / 4 * np.sinc([1 / 256, 1 / 2, 1])
    gains = (64 + 64 * 63 * aligned**2) * 2.5e-4**2
    errors = table["harvested_j_mean"] / (EFFICIENCY * 3 * 5 * gains) - 1

    # These are three standard errors of 500 slots.
    assert (abs(errors) < [0.03, 0.04, 0.14]).all()
