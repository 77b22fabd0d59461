import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import wpmec

SCENARIO = """
slots: 5
devices: {count: 3, initial_energy: 100%}
scheduler: {type: external, command: [python3, mine.py], parameters: {k: 2}}
"""


def write(script):
    Path("mine.py").write_text(script)
    Path("s.yaml").write_text(SCENARIO)


def test_stray_prints_do_no_harm(capsys):
    write("""
print("before the import", flush=True)
import os, wpmec
print("while loading", flush=True)
def decide(slot):
    print("in a slot")
    os.write(1, b"from C\\n")
    return wpmec.Decision(cpu_hz=1e7 * slot.parameters["k"])
wpmec.serve(decide)
""")

    assert wpmec.run("s.yaml").runs["local_bits"] == pytest.approx([2400])
    assert capsys.readouterr().err.count("in a slot") == 5


def test_a_class_gets_the_parameters_and_may_publish():
    write("""
import wpmec
class Mine:
    def __init__(self, network, k):
        self.k = k
    def decide(self, slot):
        noise = slot.rng.random(3)
        return wpmec.Decision(published={"k": self.k, "noise": noise})
wpmec.serve(Mine, publish=["k", "noise"])
""")
    first, second = (
        wpmec.run("s.yaml", out=out, record=["devices"]).devices()
        for out in "ab")

    assert set(first["k"]) == {2}
    assert len(set(first["noise"])) == 15
    assert np.array_equal(first["noise"], second["noise"])


@pytest.mark.parametrize("answer, message", [
    ("None", "expected a wpmec.Decision, not NoneType"),
    ("wpmec.Decision([1, 2])", "cpu_hz has the shape"),
    ("wpmec.Decision(float('nan'))", "the CPU frequency is NaN"),
    ("wpmec.Decision(uploads=[(0.5, 0, 1, 1)])", "0.5 as an index"),
    ("wpmec.Decision().upload(0, 0, slot.battery_j, 1)", "each be one number"),
    ("wpmec.Decision().cpu_hz.__setitem__(0, 1)", "start from Decision"),
    ("setattr(d := wpmec.Decision(), 'hz', 1) or d", "and no .'hz'."),
])
def test_a_wrong_answer_is_explained(answer, message):
    write(f"import wpmec\nwpmec.serve(lambda slot: {answer})")

    with pytest.raises(wpmec.RunError, match=message):
        wpmec.run("s.yaml")


def test_a_scheduler_ends_when_the_simulator_dies():
    write("""
import wpmec
def decide(slot):
    open("running", "w").close()
    return wpmec.Decision()
wpmec.serve(decide)
""")
    with subprocess.Popen(
        [os.environ["WPMEC"], "run", "s.yaml", "--set", "slots=1e9"],
        env={**os.environ, "WPMEC_PYTHON": sys.executable},
        stderr=subprocess.PIPE, text=True,
    ) as simulator:
        while not Path("running").exists() and simulator.poll() is None:
            time.sleep(0.01)
        simulator.kill()

        # The stream ends only once the child, which shares it, has ended too.
        assert "the simulator has gone" in simulator.communicate(timeout=60)[1]
