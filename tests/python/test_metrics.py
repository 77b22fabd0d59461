"""The user's own metrics, and what a scheduler publishes."""
import inspect
import sys
from pathlib import Path

import numpy as np
import pytest

import wpmec

SMALL = {"slots": 60, "warmup": 10, "replications": 3, "devices": {"count": 4}}


class LowBattery:
    def __init__(self, network, below=0.01):
        self.limit = below * network.battery_capacity_j
        self.shares, self.spent = [], 0

    def observe(self, slot):
        self.shares.append(np.mean(slot.battery_j < self.limit))
        self.spent += slot.spent_j.sum()

    def result(self):
        return {"low": np.mean(self.shares), "used_j": self.spent}


def giving(result):
    return type("Giving", (LowBattery,), {"result": lambda self: result})


def test_a_class_becomes_columns_like_any_other():
    results = wpmec.compare(
        {"a": "proposed", "b": "lco"}, SMALL,
        {"metrics": [LowBattery, "fairness"]}, jobs=2, record=["devices"])
    plain = wpmec.compare({"a": "proposed", "b": "lco"}, SMALL, report=False)

    for run in range(6):
        devices = results.devices(run)
        low = devices["battery_j"][devices["slot"] >= 10] < 2e-5
        assert results.runs["low"][run] == pytest.approx(low.mean())
    assert results.runs["used_j"] == pytest.approx(plain.runs["spent_j"])
    assert list(results.runs["fingerprint"]) == list(plain.runs["fingerprint"])
    by_point = results.runs["low"].reshape(2, 3)
    assert results.summary["low_mean"] == pytest.approx(by_point.mean(1))
    assert results.paired()["low_difference_mean"] == pytest.approx(
        np.diff(by_point.mean(1)))
    assert "used_j" in results.report.read_text("utf-8")
    assert "fairness" in repr(results)


def test_a_metric_limits_a_search():
    found = wpmec.search(
        {**SMALL, "scheduler": "lco", "replications": 1},
        {"metrics": [{"type": LowBattery, "parameters": {"below": 0.5}}],
         "access_points.max_wpt_power": 0, "devices.max_cpu_frequency": 0},
        vary={"devices.initial_energy": (1e-4, 2e-3)},
        lowest=True, while_="low<=0.5", report=False)

    assert found.points["value"] == pytest.approx([1e-3], rel=0.02)


def test_a_script_is_reused_until_it_or_an_import_is_edited(capfd):
    Path("limit.py").write_text("BELOW = 2")
    Path("metric.py").write_text(
        "import numpy as np, wpmec, limit\n"
        + inspect.getsource(LowBattery).replace("0.01", "limit.BELOW")
        + "wpmec.serve(LowBattery)")
    metric = {"type": "external", "command": [sys.executable, "metric.py"]}

    def low(replications):
        return list(wpmec.run(
            SMALL, {"metrics": [metric], "replications": replications},
            out="out", jobs=2, report=False).runs["low"])

    assert low(1) == [1]
    capfd.readouterr()
    assert low(2) == [1, 1]
    assert "Checked and unchanged" in capfd.readouterr().err
    Path("limit.py").write_text("BELOW = 0.0")
    assert low(2) == [0, 0]


@pytest.mark.parametrize("result, message", [
    ({"a": "0.5"}, "Giving gave .*0.5.* as 'a'; it must be a finite number"),
    ({"a": np.ones(3)}, "as 'a'; it must be a finite number"),
    ({"a": np.inf}, "as 'a'; it must be a finite number"),
    (0.5, "as its result; it must be a dictionary"),
    ({"latency_s": 1}, "is a column of the results already"),
])
def test_a_bad_result_fails_the_run(result, message):
    with pytest.raises(wpmec.RunError, match=message):
        wpmec.run(SMALL, {"metrics": [giving(result)]}, report=False)


def test_an_error_reaches_the_caller_and_a_function_is_no_metric():
    broken = type("Broken", (LowBattery,), {"observe": lambda *_: 1 / 0})
    with pytest.raises(ZeroDivisionError):
        wpmec.run(SMALL, {"metrics": [broken]})
    with pytest.raises(TypeError, match="a metric is a class"):
        wpmec.run(SMALL, {"metrics": [lambda slot: 0]})


def publish(slot):
    decision = wpmec.Decision()
    if slot.index >= 20:
        decision.published["per_device"] = np.arange(4) + slot.index
    if slot.index % 2:
        decision.published.update(one=slot.index, per_ap=np.arange(5))
    return decision


def test_publishing_may_begin_in_any_slot():
    results = wpmec.run(
        SMALL, {"scheduler": publish}, record=["slots", "devices"])
    slots, devices = results.slots(), results.devices()

    assert results.runs["per_device"] == pytest.approx([41] * 3)
    assert results.runs["one"] == pytest.approx([35] * 3)
    assert results.runs["per_ap"] == pytest.approx([2] * 3)
    np.testing.assert_equal(slots["one"][:4], [np.nan, 1, np.nan, 3])
    np.testing.assert_equal(slots["per_ap_ap3"][:2], [np.nan, 3])
    np.testing.assert_equal(devices["per_device"][79:82], [np.nan, 20, 21])


def test_a_stepped_run_samples_and_publishes():
    settings = {"arrivals": "on-demand", "replications": 1, "metrics": "age"}
    with wpmec.Simulator(SMALL, settings) as simulator:
        simulator.reset()
        decision = wpmec.Decision(published={"mine": 2})
        decision.sample(3)
        decision.drop(3)
        while not (step := simulator.step(decision)).done:
            last = step.slot

    assert last.ended_tasks == [
        (57, 3, 1000, pytest.approx(0.57), pytest.approx(0.58), True, 1e6,
         None, None)]
    assert step.metrics["mine"] == 2
    assert step.metrics["age_mean_s"] == pytest.approx(0.35)
