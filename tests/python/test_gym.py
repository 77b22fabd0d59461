import copy
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import wpmec
from test_placing import SMALL, at_random, soonest

gymnasium = pytest.importorskip("gymnasium")
checker = pytest.importorskip("gymnasium.utils.env_checker")


def make():
    return gymnasium.make("wpmec.gym:Wpmec-v1", settings={"slots": 10})


@pytest.mark.filterwarnings("error")
def test_the_environment_passes_gymnasiums_own_check():
    with make() as environment:
        checker.check_env(environment.unwrapped)


def test_four_in_processes_equal_four_in_turn():
    totals = []
    vector = gymnasium.vector
    for kind in (vector.SyncVectorEnv, vector.AsyncVectorEnv):
        environments = kind([make] * 4)
        environments.reset(seed=1)
        environments.action_space.seed(2)
        totals.append(sum(
            environments.step(environments.action_space.sample())[1]
            for _ in range(25)))
        environments.close()

    assert np.array_equal(*totals)
    assert len(set(totals[0])) == 4


@pytest.mark.parametrize("options", [
    {}, {"encoding": wpmec.Encoding("per_device", "assignment"),
         "reward": lambda step: step.slot.battery_j.sum() + step.done},
])
def test_the_vector_environment_equals_single_ones(options):
    seen = []
    for mode in ("sync", "vector_entry_point"):
        environments = gymnasium.make_vec(
            "wpmec.gym:Wpmec-v1", 3, mode, settings={"slots": 4},
            render_mode=None, **options)
        seen.append([environments.reset(seed=2**64 + 5)])
        environments.action_space.seed(2)
        seen[-1] += [
            environments.step(environments.action_space.sample())
            for _ in range(12)]
        assert seen[-1][-1][0] in environments.observation_space
        environments.close()

    assert seen[0][4][3].all() and "metrics" in seen[0][4][4]
    assert checker.data_equivalence(*seen, exact=True)


def play(environment, steps):
    environment.action_space.seed(2)
    return [
        environment.step(environment.action_space.sample())
        for _ in range(steps)]


@pytest.mark.parametrize("is_vector", [False, True])
@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_goes_on_as_the_original_does(duplicate, is_vector):
    original = make() if not is_vector else gymnasium.make_vec(
        "wpmec.gym:Wpmec-v1", 2, settings={"slots": 10})
    original.reset(seed=3)
    play(original, 4)
    seen = []
    for environment in (original, duplicate(original)):
        seen.append([*play(environment, 6), environment.reset()])
        environment.close()

    assert "metrics" in seen[1][5][4]
    assert checker.data_equivalence(*seen, exact=True)


@pytest.mark.parametrize("context", ["spawn", "fork"])
def test_workers_can_start_from_one_environment(context):
    with make() as original:
        expected = [original.reset(seed=seed)[0] for seed in (1, 2)]
        workers = gymnasium.vector.AsyncVectorEnv(
            [lambda: original] * 2, context=context)
        observations, _ = workers.reset(seed=1)
        workers.close()

    assert np.array_equal(observations, expected)


@pytest.mark.parametrize("limit, length", [(3, 3), (5, 5), (9, 5)])
def test_a_step_limit_truncates_as_gymnasiums_wrapper_does(limit, length):
    seen = []
    for mode in ("sync", None):
        environments = gymnasium.make_vec(
            "wpmec.gym:Wpmec-v1", 2, mode, settings={"slots": 5},
            max_episode_steps=limit)
        environments.reset(seed=1)
        seen.append(play(environments, 2 * length + 1))
        environments.close()

    ends = [k + 1 for k, step in enumerate(seen[1]) if step[3].all()]
    assert ends == [length, 2 * length + 1]
    assert checker.data_equivalence(*seen, exact=True)


def test_the_reward_charges_for_drops():
    with gymnasium.make("wpmec.gym:Wpmec-v1", settings={
        "slots": 3, "devices": {"count": 1, "deadline": "5 ms"},
        "arrivals": {"type": "constant", "bits": 1000},
    }) as environment:
        environment.reset()
        nothing = environment.action_space.low
        rewards = [environment.step(nothing)[1] for _ in range(3)]

    assert rewards == pytest.approx([-0.1, -100.1, -100.1])


def test_the_manuals_example_runs():
    page = Path(__file__).parents[2] / "docs" / "guides" / "learning.md"
    names = {}
    exec(re.search(
        r"```python\n(import gymnasium.*?)```", page.read_text("utf-8"), re.S
    )[1], names)

    assert len(names["observations"]) == 64


def test_an_environment_can_be_woken_but_not_as_one_batch():
    options = {
        "encoding": wpmec.Encoding(wake_on=["channel"]),
        "settings": {"slots": 5, "timing.channel_updates": 4}}
    with gymnasium.make("wpmec.gym:Wpmec-v1", **options) as environment:
        environment.reset(seed=1)
        environment.action_space.seed(1)
        steps = [
            environment.step(environment.action_space.sample())
            for _ in range(20)]

    assert [step[0][-1] for step in steps] == [0.25, 0.5, 0.75, 0] * 5
    assert [step[3] for step in steps] == [False] * 19 + [True]
    assert sum(step[4]["energy_j"] for step in steps) == pytest.approx(
        5 * steps[-1][4]["metrics"]["energy_per_slot_j"])
    with pytest.raises(ValueError, match="vectorization_mode='sync'"):
        gymnasium.make_vec("wpmec.gym:Wpmec-v1", 2, **options)


PLACING = {
    "encoding": wpmec.Encoding("task", "place"),
    "scenario": {**SMALL, "slots": 20}}


def episode(environment, policy):
    steps = [(*environment.reset(seed=1),)]
    while len(steps) == 1 or not steps[-1][3]:
        steps.append(environment.step(policy(steps[-1][0])))
    return [step[1] for step in steps[1:]], [step[-1] for step in steps]


@pytest.mark.filterwarnings("error")
def test_placing_passes_gymnasiums_own_check():
    with gymnasium.make("wpmec.gym:Wpmec-v1", **PLACING) as environment:
        assert environment.action_space == gymnasium.spaces.Discrete(4)
        checker.check_env(environment.unwrapped)


@pytest.mark.parametrize("at", ["slot_end", "any_time"])
def test_a_step_is_a_task_and_the_rewards_add_up_to_the_runs_cost(at):
    settings = {"arrivals.at": at, "devices.buffer_tasks": 6}
    with gymnasium.make(
            "wpmec.gym:Wpmec-v1", settings=settings, **PLACING) as environment:
        rewards, infos = episode(environment, lambda _: 1)
    settings["scheduler"] = (
        lambda slot: PLACING["encoding"].decide(slot, lambda _: 1))
    tasks = wpmec.run(PLACING["scenario"], settings, record=["tasks"]).tasks()

    end_s = np.where(tasks["outcome"] == "open", 0.2, tasks["end_s"])
    slots = (end_s - tasks["arrival_s"]) / 0.01
    is_dropped = tasks["outcome"] == "dropped"
    cost = tasks["bits"] @ (slots + 1000 * is_dropped) / 1e4
    cost += 1e3 * 20 * infos[-1]["metrics"]["energy_per_slot_j"]
    assert is_dropped.any() and sum(rewards) == pytest.approx(-cost, rel=1e-9)
    assert [info["task"] for info in infos[:-1]] == list(
        tasks["task"][slots > 1e-9])
    assert sum(len(info["ended_tasks"]) for info in infos[1:]) == sum(
        tasks["outcome"] != "open")


def test_the_reward_prefers_a_sensible_policy_to_a_random_one():
    with gymnasium.make("wpmec.gym:Wpmec-v1", **PLACING) as environment:
        sensible, random = (
            sum(episode(environment, policy)[0])
            for policy in (soonest, at_random(1)))

    assert sensible > random


def test_an_episode_without_tasks_has_one_step():
    with gymnasium.make(
        "wpmec.gym:Wpmec-v1", settings={"arrivals.scale": 0}, **PLACING
    ) as environment:
        assert episode(environment, soonest)[0] == [0]


def test_placing_can_be_copied_in_the_middle_of_a_slot():
    original = gymnasium.make("wpmec.gym:Wpmec-v1", **PLACING)
    original.reset(seed=3)
    play(original, 40)
    seen = []
    for environment in (original, pickle.loads(pickle.dumps(original))):
        seen.append(play(environment, 60))
        environment.close()

    assert checker.data_equivalence(*seen, exact=True)


def test_placing_can_be_stepped_in_turn_but_not_as_one_batch():
    environments = gymnasium.make_vec(
        "wpmec.gym:Wpmec-v1", 2, "sync", **PLACING)
    environments.reset(seed=3)
    ends = sum(step[3].astype(int) for step in play(environments, 250))
    environments.close()

    assert ends.tolist() == [1, 1]
    with pytest.raises(ValueError, match="vectorization_mode='sync'"):
        gymnasium.make_vec("wpmec.gym:Wpmec-v1", 2, **PLACING)
