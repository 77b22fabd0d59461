import json
import os
import subprocess
from pathlib import Path

import jsonschema
import pytest
import yaml

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").rglob("*.yaml"))


@pytest.fixture(scope="module")
def validator():
    printed = subprocess.check_output([os.environ["WPMEC"], "schema"])
    schema = json.loads(printed)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.name)
def test_a_shipped_scenario_fits_the_schema(validator, path):
    scenario = yaml.safe_load(path.read_text("utf-8"))

    assert list(validator.iter_errors(scenario)) == []


@pytest.mark.parametrize("text", [
    "slot: 5", "slots: 0", "scheduler: lcoo", "devices: [{cuont: 1}]",
    "scheduler: {type: lco, placeholders: true}", "channel: {gain: 1}",
])
def test_a_mistake_does_not(validator, text):
    assert not validator.is_valid(yaml.safe_load(text))
