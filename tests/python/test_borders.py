"""Values keep their types on the way to and from Python."""
from pathlib import Path

import wpmec

SCRIPT = """
import wpmec
def decide(slot):
    open("seen", "a").write(repr(dict(slot.parameters)) + "\\n")
    return wpmec.Decision()
wpmec.serve(decide)
"""


def prepare(parameters):
    Path("s.py").write_text(SCRIPT)
    Path("s.yaml").write_text(
        "slots: 1\nscheduler: {type: external, command: [python3, s.py], "
        f"parameters: {parameters}}}")


def seen():
    return Path("seen").read_text().splitlines()


def test_parameters_keep_their_types_also_in_the_stored_scenario():
    prepare(
        "{a: 1.0, b: 1, c: .inf, d: -.inf, e: !!str 123, f: '.inf', g: 1e3, "
        "h: 9007199254740993, i: !!float 2, V: 1, v: 2}")
    wpmec.run("s.yaml", out="out", report=False)
    wpmec.run("out/scenario.yaml", out="out", report=False)
    assert len(seen()) == 1
    wpmec.run("out/scenario.yaml", out="out", report=False, fresh=True)

    assert seen() == 2 * [
        "{'a': 1.0, 'b': 1, 'c': inf, 'd': -inf, 'e': '123', 'f': '.inf', "
        "'g': 1000.0, 'h': 9007199254740993, 'i': 2.0, 'V': 1, 'v': 2}"]


def test_settings_keep_their_types_and_their_letter_case():
    prepare("{V: 1, v: 2}")
    settings = {"v": 3.0, "top": float("inf"), "word": "Infinity"}
    wpmec.run("s.yaml", {
        f"scheduler.parameters.{key}": value for key, value in settings.items()
    }, report=False)

    assert seen() == [repr({"V": 1, **settings})]


def test_a_metric_of_zero_is_a_float():
    with wpmec.Simulator(settings={"slots": 1}) as simulator:
        simulator.reset()
        metrics = simulator.step(wpmec.Decision()).metrics

    assert repr(metrics["energy_per_slot_j"]) == "0.0"
    assert int not in map(type, metrics.values())
