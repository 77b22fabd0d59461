"""Runs the notebooks of the manual in a real kernel."""
import os
from pathlib import Path

import pytest
import wpmec

nbformat = pytest.importorskip("nbformat")
NotebookClient = pytest.importorskip("nbclient").NotebookClient

NOTEBOOKS = Path(__file__).parents[2] / "docs" / "notebooks"


def execute(name, check, monkeypatch):
    """Returns the kinds of output that the notebook has shown."""
    monkeypatch.setenv("PYTHONPATH", str(Path(wpmec.__file__).parents[1]))
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, os.getcwd())
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOKS / name, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(notebook, timeout=400).execute()
    return {
        kind for cell in notebook.cells for output in cell.get("outputs", ())
        for kind in output.get("data", ())}


def test_the_first_study_shows_a_table_and_a_figure(monkeypatch):
    check = """
import time
from unittest import mock
assert len(results.runs["run"]) == 27
def slow(slot):
    time.sleep(0.7)
    return wpmec.Decision()
with mock.patch("IPython.display.display") as display:
    wpmec.compare({"slow": slow}, {"slots": 10}, report=False)
assert "<progress" in display.call_args[0][0].data
"""
    shown = execute("first-study.ipynb", check, monkeypatch)

    assert {"text/html", "image/png"} <= shown


def test_the_learner_beats_its_start_on_unseen_seeds(monkeypatch):
    check = """
cost = results.runs["energy_per_slot_j"] * 1e3 + results.runs["backlog_bits"] / 1e4
assert (cost[3:6] < cost[0:3]).all(), cost
"""  # noqa: E501

    assert "image/png" in execute("learning.ipynb", check, monkeypatch)
