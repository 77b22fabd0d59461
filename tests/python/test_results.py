import tracemalloc
from pathlib import Path

import numpy as np
import pandas
import pytest
import wpmec
from wpmec import _csv

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1" / "results"


def test_every_table_loads_here_and_in_pandas_without_options():
    Path("s.yaml").write_text("slots: 30\nreplications: 2")
    labels = ["=1+1", 'a, "b"\nc', "é; $(x)"]
    results = wpmec.run("s.yaml", {
        "sweep.scheduler": [{"label": label} for label in labels],
        "sweep.arrivals.scale": pandas.Series([0, 0.5]),
    }, record=["slots", "devices", "events"])

    assert list(results.summary["scheduler"][::2]) == labels
    assert np.isnan(results.runs["latency_s"][0])
    assert len(results.slots(11)["slot"]) == 30
    assert len(results.paired()["baseline"]) == 4
    assert "wpt" in results.events()["event"]
    runs = pandas.read_csv(results.folder / "runs.csv")
    assert runs["latency_s"].to_numpy() == pytest.approx(
        results.runs["latency_s"], nan_ok=True)
    for path in results.folder.rglob("*.csv"):
        table = pandas.read_csv(path)
        measured = table.filter(regex="_(j|s|bits|mean)$")
        assert isinstance(table.index, pandas.RangeIndex), path
        assert table.empty or all(measured.dtypes != object), path


@pytest.mark.parametrize("settings, shown, hidden", [
    ({}, "latency", "drop"),
    ({"devices.deadline": "30 ms"}, "dropped (%)", "latency"),
    ({"devices": [{"count": 2}, {"count": 1, "arrivals": {
        "type": "poisson", "at": "any_time"}}], "scheduler": "max-weight"},
     "  mean delay", "latency"),
    ({"arrivals": "saturated"}, "throughput", "latency"),
    ({"access_points.max_wpt_power": 0, "ambient": "constant",
      "scheduler": "lco"}, "devices' energy", "drop"),
])
def test_the_printed_table_shows_what_the_study_is_about(
    settings, shown, hidden
):
    heading = str(wpmec.run({"slots": 100}, settings, report=False))

    assert shown in heading and hidden not in heading.splitlines()[0]


def test_the_printed_table_says_which_runs_and_devices_a_mean_covers():
    rare = {"type": "bernoulli", "probability": 0.005, "task_size": 10}
    results = wpmec.run({
        "slots": 100, "replications": 10, "scheduler": "max-weight",
        "devices": [
            {"count": 2},
            {"count": 1, "stop_when_done": True, "arrivals": rare}],
    }, report=False)
    timed = np.count_nonzero(results.runs["tasks_completed"])

    assert f"({timed} of 10 runs)" in str(results) and "1 of 3" in str(results)
    assert "latency" in str(results)


def test_a_folder_of_format_one_opens():
    results = wpmec.load(FIXTURE)

    assert list(results.runs["scheduler"]) == ["proposed"] * 2 + ["=lco"] * 2
    assert len(results.devices(3)["battery_j"]) == 8


@pytest.mark.parametrize("labels, read", [
    (["1.10", "1.1", "007"], None), (["1.10", "1.2"], None),
    (["1", "1.0"], None), (["1e3", "2"], None), (["nan", "1_0"], None),
    (["0.5", "2"], [0.5, 2]),
])
def test_labels_become_numbers_only_if_that_changes_none(labels, read):
    results = wpmec.run({"slots": 2, "baseline": labels[1], "sweep": {
        "timing": [{"label": label} for label in labels],
        "access_points.noise_power": [1e-9]}}, report=False)

    for table in (results.summary, results.runs):
        assert table["timing"].tolist() == (read or labels)
        assert set(table["access_points.noise_power"]) == {1e-9}
    assert results.paired()["timing"][0] == (read or labels)[0]


def test_swept_parameters_are_numbers_however_they_are_written():
    Path("s.yaml").write_text(
        "slots: 1\nsweep: {scheduler.parameters.w: [0.10, 1e3]}")

    class Idle:
        def __init__(self, network, w):
            self.decide = lambda slot: wpmec.Decision()

    results = wpmec.run("s.yaml", {"scheduler": Idle}, report=False)
    assert results.summary["scheduler.parameters.w"].tolist() == [0.1, 1000]


def test_the_first_scheduler_is_the_baseline_whatever_the_scenario_says():
    Path("s.yaml").write_text(
        "slots: 100\nreplications: 2\n"
        "sweep: {network.access: [tdma, noma]}\nbaseline: tdma")
    results = wpmec.compare(
        {"first": "edf", "second": "equal-share"}, "s.yaml", report=False)

    paired, summary = results.paired(), results.summary
    first, second = (
        summary["energy_per_slot_j_mean"][summary["scheduler"] == name]
        for name in ("first", "second"))
    assert paired["baseline"].tolist() == ["first"] * 2
    assert paired["energy_per_slot_j_difference_mean"] == pytest.approx(
        second - first)


def test_a_recording_is_read_in_little_more_memory_than_its_arrays():
    results = wpmec.run({"slots": 1000}, record=["devices"], report=False)
    tracemalloc.start()
    table = results.devices()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert peak < 2 * sum(column.nbytes for column in table.values())
    pandas.testing.assert_frame_equal(
        pandas.DataFrame(table), pandas.read_csv(
            results.folder / "runs/0/devices.csv",
            float_precision="round_trip"),
        check_dtype=False, check_exact=True)


def test_a_column_takes_the_type_that_its_last_rows_need():
    Path("t.csv").write_text(
        "a,b,c,d\n" + "1,01,,x\n" * 2000 + '0.5,two,3,"y\nz"\n')
    table = _csv.read(Path("t.csv"), ())

    assert table["a"].tolist() == [1] * 2000 + [0.5]
    assert table["b"].tolist() == ["01"] * 2000 + ["two"]
    assert np.isnan(table["c"][:-1]).all() and table["c"][-1] == 3
    assert table["d"].tolist() == ["x"] * 2000 + ["y\nz"]
