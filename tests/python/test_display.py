"""Python shows what the command line shows."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import wpmec

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1" / "results"
SMALL = {"slots": 200, "replications": 2, "devices": {"count": 3}}


@pytest.mark.parametrize("changes", [
    {"devices": [{"count": 2}, {"count": 1, "deadline": "30 ms"}]},
    {"arrivals": "saturated", "scheduler": "max-weight",
     "sweep": {"network.rate_margin": ["1 dB", "3 dB"]}},
    {"sweep": {"arrivals.scale": [0.1, 100], "scheduler": ["lco", "priced"]}},
    {"metrics": ["fairness"]},
    {"devices": {"count": 2, "idle_power": "1 mW", "restart_level": "1%"}},
])
def test_the_table_is_the_command_lines_with_or_without_the_store(changes):
    Path("s.yaml").write_text(json.dumps({**SMALL, **changes}))
    printed = subprocess.run(
        [os.environ["WPMEC"], "run", "s.yaml", "--out", "out", "--no-report"],
        check=True, capture_output=True, encoding="utf-8").stdout
    stored = wpmec.load("out")
    shutil.rmtree("out/wpmec-store")

    for results in (stored, wpmec.load("out")):
        assert str(results) == f"{printed}in {results.folder}"


def test_an_old_folder_is_shown_and_left_as_it_is(monkeypatch):
    before = sorted(shutil.copytree(FIXTURE, Path("old")).rglob("*"))

    assert "=lco" in str(wpmec.load("old"))
    assert sorted(Path("old").rglob("*")) == before
    monkeypatch.setenv("WPMEC", "missing")
    assert "cannot find the program" in str(wpmec.load("old"))


def test_results_keep_their_table_and_never_take_that_of_another_study():
    first = wpmec.run(SMALL, {"scheduler": "lco"}, out="out", report=False)
    stale = Path("out/wpmec-store/digest").read_bytes()
    wpmec.run(SMALL, {"scheduler": "myopic"}, out="out", report=False)
    Path("out/wpmec-store/digest").write_bytes(stale)

    assert str(first).splitlines()[1].startswith("lco")
    assert str(wpmec.load("out")).splitlines()[1].startswith("myopic")


def test_a_plot_has_the_names_scales_and_bound_of_the_report():
    pytest.importorskip("matplotlib").use("Agg")
    results = wpmec.run(SMALL, {
        "bound": True, "scheduler": "priced",
        "sweep.arrivals.scale": [0.01, 0.1, 0.5]})
    ax = results.plot()
    drawn = (
        results.folder / "figures/energy_per_slot_j-vs-arrivals.scale.svg"
    ).read_text("utf-8")

    assert ax.get_xlabel() == "Arrival scale" and "Arrival scale" in drawn
    assert ax.get_ylabel() == "Energy per slot" and "Energy per slot" in drawn
    assert ax.get_xscale() == "log"
    assert ax.yaxis.get_major_formatter()(0.002) == "2 mJ"
    assert ax.get_legend().get_texts()[0].get_text() == "lower bound"
    assert ax.lines[-1].get_ydata() == pytest.approx(
        results.summary["energy_bound_per_slot_j"], nan_ok=True)
    assert ax.lines[-1].get_ydata()[-1] > 0
