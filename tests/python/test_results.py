from pathlib import Path

import numpy as np
import pandas
import pytest
import wpmec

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
    ({"devices.deadline": "30 ms"}, "drop ratio", "latency"),
    ({"arrivals": "saturated"}, "throughput", "latency"),
    ({"access_points.max_wpt_power": 0, "ambient": "constant",
      "scheduler": "lco"}, "device energy", "drop"),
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

    assert f"({timed} of 10 runs, 1 of 3 devices)" in str(results)
    assert "latency" in str(results)


def test_a_folder_of_format_one_opens():
    results = wpmec.load(FIXTURE)

    assert list(results.runs["scheduler"]) == ["proposed"] * 2 + ["=lco"] * 2
    assert len(results.devices(3)["battery_j"]) == 8
