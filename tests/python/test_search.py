import numpy as np
import pytest

import wpmec

# Without a radio, the capacity is f × 10 ms / 1000 cycles, in kbit a slot.
LONE_CPU = """
slots: 500
access_points: {count: 1, max_wpt_power: 0}
devices: {count: 1, max_offload_power: 0, battery_capacity: 1 kJ,
          initial_energy: 100%}
arrivals: {type: constant, bits: 1000}
scheduler: myopic
sweep: {devices.max_cpu_frequency: [10 MHz, 300 MHz]}
"""


def test_a_search_gives_a_value_or_nan_for_each_point(tmp_path):
    scenario = tmp_path / "cpu.yaml"
    scenario.write_text(LONE_CPU)

    found = wpmec.search(
        scenario, vary={"arrivals.scale": (np.float64(0.5), 10)},
        highest=True, while_="stable", out=tmp_path / "out", report=False)

    assert list(found.points["status"]) == ["never_holds", "found"]
    assert found.points["value"] == pytest.approx(
        [np.nan, 3], rel=0.01, nan_ok=True)
    assert list(found.summary["devices.max_cpu_frequency"]) == [3e8]


def test_a_search_needs_a_goal(tmp_path):
    with pytest.raises(wpmec.InputError, match="one of --highest"):
        wpmec.search(tmp_path / "s.yaml", vary="arrivals.scale=1..2")
