"""Studies from the running interpreter."""
import functools
import json
import os
import runpy
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import wpmec

EXAMPLE = Path(__file__).parents[2] / "plugins" / "examples" / "python"
SMALL = {"slots": 40, "devices": {"count": 3}, "access_points": {"count": 2}}
compare = functools.partial(wpmec.compare, report=False)
run = functools.partial(wpmec.run, report=False)

NOISY = """
import wpmec
def decide(slot):
    hertz = slot.network.affordable_hz(slot.battery_j * slot.rng.random())
    return wpmec.Decision(hertz, wpt=(slot.index % 2, 3, 0.01))
if __name__ == "__main__":
    wpmec.serve(decide)
"""


def charge(watts):
    return lambda slot: wpmec.Decision(wpt=(0, watts, 0.01))


def test_a_function_and_a_class_give_the_numbers_of_their_files():
    Path("noisy.py").write_text(NOISY)
    files = [
        {"type": "external", "command": ["python3", path], **more}
        for path, more in [
            ("noisy.py", {}), ("noisy.py", {"transport": "socket"}),
            (EXAMPLE / "lco.py", {"parameters": {"V": 50}})]]
    local_only = runpy.run_path(str(EXAMPLE / "lco.py"))["LocalOnly"]
    results = compare({
        "function": runpy.run_path("noisy.py")["decide"],
        "file": files[0], "socket": files[1],
        "class": {"type": local_only, "parameters": {"V": 50}},
        "partial": functools.partial(local_only, V=50),
        "class file": files[2],
    }, SMALL, {"replications": 2}, record=["devices"])

    prints = results.runs["fingerprint"].reshape(6, 2).tolist()
    assert prints == 3 * [prints[0]] + 3 * [prints[3]]
    assert len(set(prints[0] + prints[3])) == 4
    assert results.devices(6)["joule_price"].max() > 0
    assert set(results.paired()["baseline"]) == {"function"}


def test_a_redefined_function_never_gets_an_old_result(capsys):
    def mine(slot):
        return wpmec.Decision(wpt=(0, watts, 0.01))

    for watts in (1, 2):
        results = compare({"mine": mine, "paper": "lco"}, SMALL, out="same")
        energy = results.runs["energy_per_slot_j"][0]
        assert energy == pytest.approx(0.01 * watts)
    assert "1 of 2 runs to do" in capsys.readouterr().err


def test_an_exception_arrives_once_as_itself(capfd):
    raised = []

    def broken(slot):
        raised.append(KeyError(threading.current_thread().name))
        raise raised[-1]

    with pytest.raises(KeyError, match="MainThread") as caught:
        compare({"mine": broken}, SMALL, {"replications": 4}, jobs=2)

    assert raised == [caught.value]
    assert capfd.readouterr().err == ""


def test_a_broken_rule_and_bad_input_are_told_once(capfd):
    with pytest.raises(wpmec.RunError, match="^run 0 .*WPT power is 9 W"):
        compare({"mine": charge(9)}, SMALL)
    with pytest.raises(wpmec.InputError, match="^slot: .*mean 'slots'"):
        run({"seed": 1, "slot": 3})

    told = capfd.readouterr().err
    assert "9 W" not in told and "slots" not in told


def test_a_breakpoint_stops_in_the_function(monkeypatch):
    def look():
        seen.append(sys._getframe(1).f_locals["slot"].index)
        time.sleep(0.3)

    def mine(slot):
        if slot.index == 7:
            breakpoint()
        return wpmec.Decision()

    seen = []
    monkeypatch.setattr(sys, "breakpointhook", look)
    assert len(compare({"mine": mine}, SMALL).runs["run"]) == 1
    assert seen == [7]


def test_state_that_leaks_between_runs_is_warned_of():
    debts = np.zeros(3)

    def mine(slot):
        debts[:] += slot.arrived_bits
        return wpmec.Decision()

    with pytest.warns(UserWarning, match="mine changed debts"):
        compare({"mine": mine}, SMALL, {"replications": 2})


@pytest.mark.filterwarnings("error")
def test_a_dictionary_means_what_a_file_means():
    scenario = {
        **SMALL, "replications": 2, "scheduler": {"V": 7},
        "sweep": {"arrivals.scale": [0.5, 1], "scheduler.type": ["fo", "lco"]}}
    Path("s.yaml").write_text(json.dumps(scenario))
    expected = run("s.yaml").runs["fingerprint"].tolist()
    chosen = compare(
        {"local": "lco", "idle": charge(0)}, {"extends": "s.yaml"},
        {"scheduler.V": 7})

    assert run(scenario).runs["fingerprint"].tolist() == expected
    local = chosen.runs["fingerprint"][chosen.runs["scheduler"] == "local"]
    assert local.tolist() == expected[2:4] + expected[6:]


def test_results_stay_what_they_were(monkeypatch):
    def study(schedulers):
        return compare(schedulers, SMALL, out="same", record=["slots"])

    first = study({"one": charge(1), "paper": "lco"})
    before = [first.slots(k)["wpt_energy_j"].tolist() for k in (0, 1)]
    study({"paper": "lco", "two": charge(2), "three": charge(3)})
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")

    assert before[0] == [0.01] * 40
    assert [first.slots(k)["wpt_energy_j"].tolist() for k in (0, 1)] == before
    assert first.paired()["baseline"].tolist() == ["one"]
    page = first.report.read_text("utf-8")
    assert ">one<" in page and ">three<" not in page


def test_the_bound_of_one_fixed_link_is_known_by_hand():
    # 1000 bits a slot need 1e8 Hz, so 1e-6 J; a joule sent gives 5e-4 J.
    table = wpmec.bound({
        "devices": {"positions": [[1, 0]], "max_offload_power": 0},
        "access_points": {"positions": [[0, 0]]}, "harvester.efficiency": 0.5,
        "channel": "fixed", "arrivals": {"type": "constant", "bits": 1000},
        "sweep": {"arrivals.scale": [1, 9]}})

    assert table["status"].tolist() == ["bound", "infeasible"]
    assert table["energy_bound_per_slot_j"] == pytest.approx(
        [2e-3, np.nan], rel=0.01, nan_ok=True)


def test_the_table_and_the_figure_show_the_summary_and_labels_stay_text():
    pytest.importorskip("matplotlib").use("Agg")
    labels = ["<b>$\\x$", "_b"]
    results = compare(dict(zip(labels, ["lco", charge(2)])), SMALL, {
        "replications": 2, "sweep.arrivals.scale": [0.2, 0.1]})
    ax = results.plot("latency_s")
    ax.figure.canvas.draw()
    summary = results.summary

    assert "&lt;b&gt;" in results._repr_html_()
    assert "20.00 ± 0.00" in repr(results)
    assert len(ax.get_legend().get_texts()) == 2
    assert ax.containers[0][0].get_xydata().tolist() == [
        [summary["arrivals.scale"][k], summary["latency_s_mean"][k]]
        for k in (1, 0)]
    for x in ("latency_s", "scheduler"):
        results.plot(x=x).figure.canvas.draw()
    with pytest.raises(ValueError, match="choose from energy"):
        results.plot("energy")


def test_the_table_keeps_unstable_runs_out_of_the_latency():
    results = run({
        "slots": 1000, "replications": 10, "channel": "fixed",
        "access_points": {"count": 1}, "devices": {"count": 1},
        "arrivals": {"type": "constant", "bits": 1000},
        "scheduler": "round-robin", "sweep": {"arrivals.scale": [100, 1]}})
    latency = results.runs["latency_s"][10:]
    kept = latency[results.runs["stability"][10:] != "unstable"]
    overloaded, mixed = repr(results).splitlines()[1:3]

    assert 0 < len(kept) < 10
    assert f"({len(kept)} of 10 runs)" in mixed
    assert f" {1e3 * kept.mean():#.4g} ± " in mixed
    assert "unstable" in overloaded
    assert results.summary["latency_s_mean"][1] == pytest.approx(
        latency.mean())
