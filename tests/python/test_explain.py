"""Explaining a slot, and stepping through the function that decided it."""
import gc
import os
import subprocess
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest

import wpmec
from wpmec import _kept

SMALL = {"slots": 12, "devices.count": 3, "access_points.count": 2,
         "devices.initial_energy": "50%"}
calls = 0


def study(scheduler, **settings):
    return wpmec.run(
        {**SMALL, **settings}, {"scheduler": scheduler}, out="out",
        record=["decisions"], report=False)


def recorded_hz(results, run, slot):
    rows = results.decisions(run)
    chosen = (rows["slot"] == slot) & (rows["action"] == "compute")
    return rows["frequency"][chosen].tolist()


class Counting:
    def __init__(self, network=None, step=1e3):
        self.count, self.step = 0, step

    def decide(self, slot):
        self.count += 1
        hertz = self.count * self.step + slot.rng.random(3)
        return wpmec.Decision(hertz, published={"count": self.count})


def counts_in_a_global(slot):
    global calls
    calls += 1
    return wpmec.Decision(calls * 1e3 + slot.rng.random(3))


def counting_closure():
    seen = []

    def decide(slot):
        seen.append(slot.index)
        return wpmec.Decision(len(seen) * 1e3 + slot.rng.random(3))

    return decide


@pytest.mark.parametrize("make", [
    lambda: Counting, Counting, lambda: Counting().decide, counting_closure,
    lambda: counts_in_a_global])
def test_a_scheduler_with_state_decides_the_same_again(make, capsys):
    results = study(make())
    calls_before = calls
    why = results.explain(run=0, slot=7)
    assert capsys.readouterr().out == f"{why}\n"
    assert "warning" not in str(why) and why.slot.index == 7
    assert why.decision.cpu_hz.tolist() == recorded_hz(results, 0, 7)
    for _ in range(2):
        again = why.decide(why.slot)
        assert again.cpu_hz.tolist() == recorded_hz(results, 0, 7)
    assert calls == calls_before


def test_a_class_gets_its_run_its_parameters_and_no_later_slot():
    class Guarded(Counting):
        def decide(self, slot):
            assert slot.index <= int(os.environ.get("LAST_SLOT", 99))
            return super().decide(slot)

    mine = {"type": Guarded, "parameters": {"step": 5e3}}
    results = wpmec.compare(
        {"paper": "lco", "mine": mine}, SMALL, {"replications": 2},
        record=["decisions"], report=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LAST_SLOT", "4")
        why = results.explain(run=3, slot=4, device=1)
    assert "warning" not in str(why) and "scheduler = mine, seed 2" in str(why)
    assert why.decision.cpu_hz.tolist() == recorded_hz(results, 3, 4)
    assert why.decision.published == {"count": 5}
    assert "It published:\n  count: 5\n" in str(why)
    assert why.decide.__self__.count == 4

    bundled = results.explain(run=0, slot=4)
    command = subprocess.run(
        [os.environ["WPMEC"], "explain", results.folder, "--run=0",
         "--slot=4"], capture_output=True, encoding="utf-8", check=True)
    assert command.stdout == f"{bundled}\n"
    assert bundled.decision.cpu_hz.tolist() == recorded_hz(results, 0, 4)
    with pytest.raises(wpmec.InputError, match="scheduler=decide"):
        bundled.decide


def test_state_from_another_run_is_not_passed_off_as_this_runs():
    with pytest.warns(UserWarning, match="inherits"):
        results = wpmec.run(
            SMALL, {"scheduler": counting_closure(), "replications": 2},
            jobs=1, report=False)
    assert "not the run" not in str(results.explain(run=0, slot=3))
    assert "not the run" in str(results.explain(run=1, slot=3))


def test_state_that_cannot_be_copied_is_not_trusted():
    hertz = (1e3 * count for count in range(1, 100))
    results = study(lambda slot: wpmec.Decision(next(hertz)))
    assert "not the run" in str(results.explain(run=0, slot=3))


def test_unseeded_draws_are_noticed():
    results = study(lambda slot: wpmec.Decision(np.random.random(3) * 1e6))
    assert "draw from slot.rng" in str(results.explain(run=0, slot=3))


def test_every_call_of_a_woken_scheduler_can_be_repeated():
    def decide(slot):
        decision = slot.plan
        decision.cpu_hz = 1e6 * (1 + slot.rng.random(3))
        if slot.now_s < 0.005:
            decision.wake_at_s = slot.now_s + 0.003
        return decision

    why = study(decide).explain(run=0, slot=2)
    assert [call.slot.now_s for call in why.calls] == [0, 0.003, 0.006]
    assert "woken at 6 ms by time" in str(why) and why.slot.now_s == 0
    for call in why.calls:
        again = call.decide(call.slot)
        assert again.cpu_hz.tolist() == call.decision.cpu_hz.tolist()


def hint_in(text):
    return text.split("To see that slot: ")[1].splitlines()[0]


def test_a_broken_rule_gives_a_call_that_works():
    def decide(slot):
        return wpmec.Decision(1e12 if slot.index == 5 else 1e6)

    with pytest.raises(wpmec.RunError) as failure:
        wpmec.run(SMALL, {"scheduler": decide}, out="it's \\ \"é\"" if
                  os.name == "posix" else "it's é", report=False)
    why = eval(hint_in(str(failure.value)))
    assert why.slot.index == 5 and why.decision.cpu_hz[0] == 1e12
    assert "It fails just as the run in the folder did." in str(why)


def test_an_exception_keeps_the_recording_and_gives_a_call(capsys):
    def decide(slot):
        return wpmec.Decision(1e6 + 1 // (5 - slot.index))

    with pytest.raises(ZeroDivisionError) as failure:
        study(decide)
    told = "\n".join(getattr(failure.value, "__notes__", ()))
    told += capsys.readouterr().err
    kept = Path(told.split("Recorded until then: ")[1].splitlines()[0])
    assert (kept / "decisions.csv").read_text().splitlines()[-1][0] == "4"
    why = eval(hint_in(told))
    assert "slot 5: raised ZeroDivisionError" in str(why)
    assert "in decide" in str(why) and why.decision is None
    with pytest.raises(ZeroDivisionError):
        why.decide(why.slot)
    with pytest.raises(wpmec.InputError, match="not a finished"):
        wpmec.load("out")


def test_the_hint_is_that_of_the_run_that_raised(capsys):
    class Raising:
        def __init__(self, network):
            raise KeyError("first line\n  To see that slot: nothing")

        def decide(self, slot):
            pass

    with pytest.raises(KeyError) as failure:
        wpmec.compare(
            {"greedy": lambda slot: wpmec.Decision(1e12), "mine": Raising},
            SMALL, jobs=1, report=False)
    told = "\n".join(getattr(failure.value, "__notes__", ()))
    hint = hint_in(told or capsys.readouterr().err)
    assert hint.endswith("run=1, slot=0)")
    assert "slot 0: raised KeyError" in str(eval(hint))


def test_awkward_variables_are_neither_copied_nor_in_the_way():
    pickled = []

    class Part:
        def __reduce__(self):
            pickled.append(self)
            return int, ()

    class Tensor(Part):
        element_size, numel = lambda self: 4, lambda self: 10**9

    class Mapped(Part):
        nbytes = 10**10

    class Touchy:
        def __getattr__(self, name):
            raise RuntimeError(name)

    held = {"net": [Tensor()]}, Mapped(), Touchy()
    gone, many = weakref.proxy(Part()), [*range(10**6)]

    def decide(slot):
        return wpmec.Decision(len([*held, gone, many]) * 1e3)

    results = study(decide)
    (kept,) = _kept._latest[-1]
    copy = kept.snapshot.copy()
    shared = [cell.cell_contents for cell in copy.__closure__]
    assert copy is not decide and any(one is many for one in shared)
    assert "results that the folder holds" in str(results.explain(0, 3))
    assert not pickled


def test_a_metric_runs_again_only_if_the_run_failed():
    class Brittle:
        def __init__(self, network):
            pass

        def observe(self, slot):
            assert slot.index != int(os.environ.get("FAILING_SLOT", 99))

        def result(self):
            return {"one": 1}

    finished = study("lco", metrics=[Brittle])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FAILING_SLOT", "2")
        assert "fail" not in str(finished.explain(run=0, slot=3))
        with pytest.raises(AssertionError):
            study("lco", metrics=[Brittle])
        (stand_in,) = Path("out/wpmec-store/failed").glob("study-*")
        why = wpmec.explain(stand_in, run=0, slot=2)
    assert "slot 2: raised AssertionError" in str(why)


def test_a_loaded_folder_needs_its_function_again():
    study(Counting)
    assert wpmec.load("out").explain(run=0, slot=2).slot.index == 2
    _kept._latest.clear()
    gc.collect()
    loaded = wpmec.load("out")
    with pytest.raises(wpmec.InputError, match="Counting.*scheduler="):
        loaded.explain(run=0, slot=2)
    why = loaded.explain(run=0, slot=2, scheduler=Counting)
    assert "gives the results that the folder holds" in str(why)
    other = loaded.explain(0, 2, scheduler=lambda slot: wpmec.Decision())
    assert "not the run that the folder holds" in str(other)


def test_a_script_can_be_stepped_through_with_its_parameters():
    Path("mine.py").write_text(
        "import wpmec\n"
        "def decide(slot):\n"
        "    return wpmec.Decision(slot.parameters['f'] + slot.rng.random(3))"
        "\nif __name__ == '__main__':\n"
        "    wpmec.serve(decide)\n")
    results = study({
        "type": "external", "command": [sys.executable, "mine.py"],
        "parameters": {"f": 1e6}})
    script = {"__name__": "mine"}
    exec(Path("mine.py").read_text(), script)
    why = results.explain(run=0, slot=6, scheduler=script["decide"])
    assert why.decide(why.slot).cpu_hz.tolist() == recorded_hz(results, 0, 6)
    assert results.explain(run=0, slot=6).slot.parameters == {"f": 1e6}


def test_results_explain_their_own_study_after_another_took_the_folder():
    gains = np.full((3, 2), 1e-4)
    first = wpmec.run(
        SMALL, {"channel": gains}, out="out", record=["gains"], report=False)
    assert set(first.gains()["uplink"]) == {1e-4}
    wpmec.run(SMALL, out="out", report=False)
    why = first.explain(run=0, slot=11)
    assert (why.slot.uplink == 1e-4).all() and "warning" not in str(why)
    with pytest.raises(wpmec.InputError, match="slots 0 to 11"):
        first.explain(run=0, slot=12)
