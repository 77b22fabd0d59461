"""One choice of place for each task: what a learner sees, and what follows."""
from __future__ import annotations

import collections
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._actions import refuse_scheduled_speeds
from ._model import Decision, Network, Slot, Task
from ._numbers import number
from ._observations import against
from ._placed_work import add_windows


def place_count(net: Any) -> int:
    """The device, each access point's server, and a cloud within reach."""
    has_cloud = net.cloud_cpu_hz > 0 and net.backhaul_bps.any()
    return int(1 + net.ap_count + has_cloud)


def observation_size(net: Network) -> int:
    return 5 + 5 * place_count(net)


class Placing:
    """Goes through the tasks that have no place at one call, oldest first.

    Each observation counts the tasks that were placed before it.
    """

    def __init__(self, slot: Slot) -> None:
        _refuse_what_is_not_planned(slot)
        net: Any = slot.network
        self._slot, self._net, self._decision = slot, net, Decision()
        self._rates = net.bits_per_second(net.max_offload_power_w, slot.uplink)
        self._cpu_cycles = np.zeros(net.device_count)
        self._upload_bits = np.zeros(self._rates.shape)
        self._backhaul_bits = np.array(slot.backhaul_bits)

        # The cloud is the last server. Work that is on its way counts too.
        self._server_cycles = np.append(
            slot.edge_backlog_cycles, slot.cloud_backlog_cycles)
        self._core_hz = np.append(net.edge_cpu_hz, net.cloud_cpu_hz)
        self._all_cores_hz = self._core_hz * np.append(
            net.edge_cores, net.cloud_cores)
        for task in slot.offloaded_tasks if net.backhaul_bps.any() else ():
            if task.place == "backhaul":
                self._server_cycles[_index(task.server)] += task.cycles

        unplaced = []
        for task in (task for own in slot.tasks for task in own):
            if task.place == "device" and not task.begun:
                unplaced.append(task)
            else:
                self._count(task, task.ap, task.server)
        #: The first of these is the task to choose for.
        self.unplaced = collections.deque(
            sorted(unplaced, key=operator.attrgetter("id")))

    def observe(self) -> NDArray[np.float32]:
        task, net = self.unplaced[0], self._net
        device, battery_j = task.device, self._slot.battery_j[task.device]
        top_hz = net.max_cpu_hz[device]
        local = [
            _seconds(self._cpu_cycles[device], top_hz),
            _seconds(task.cycles, top_hz), 0, 0,
            net.cpu_energy_coefficient[device] * top_hz**2 * task.cycles]
        places = np.vstack([local, self._remote_places(task)])
        slot_cycles = top_hz * net.compute_s
        yardsticks = [*[net.slot_s] * 4, battery_j]
        return np.concatenate([
            [device / net.device_count,
             against(task.bits, slot_cycles / net.cycles_per_bit[device]),
             against(task.cycles, slot_cycles),
             against(max(task.deadline_s - task.age_s, 0), net.slot_s),
             min(max(battery_j / net.battery_capacity_j[device], 0), 1)],
            against(places, yardsticks).reshape(-1),
        ], dtype=np.float32)

    def choose(self, action: Any) -> None:
        place, count = number("the action", action), place_count(self._net)
        if place not in range(count):
            raise ValueError(
                f"the action is {place:g}; it must be a whole number from 0 "
                f"to {count - 1}")
        task = self.unplaced.popleft()
        ap = int(place) - 1 if place else None
        server: Any = ap
        if ap == self._net.ap_count:
            ap, server = self._to_cloud(task, self._uploads(task))[0], "cloud"
        self._decision.place(task.id, ap, server)
        self._count(task, ap, server)

    def decision(self) -> Decision:
        """The places, and the windows that carry out all placed work."""
        add_windows(
            self._decision, self._slot, self._cpu_cycles, self._upload_bits)
        if self._net.arrivals_at_any_time.any():
            self._decision.wake_on.append("arrival")
        return self._decision

    def _count(self, task: Task, ap: int | None, server: Any) -> None:
        cycles = task.bits * task.cycles_per_bit
        if ap is None:
            self._cpu_cycles[task.device] += cycles
            return
        self._upload_bits[task.device, ap] += task.bits

        # A task that must stay whole goes on only when all of it is there.
        if self._net.binary_offloading[task.device]:
            cycles = task.cycles
        self._server_cycles[_index(server)] += cycles
        if server != ap:
            self._backhaul_bits[ap] += cycles / task.cycles_per_bit

    def _remote_places(self, task: Task) -> Any:
        """A row for each: four times, and what the device would spend."""
        net, uploads = self._net, self._uploads(task)
        servers = np.stack([
            _seconds(self._server_cycles, self._all_cores_hz),
            _seconds(task.cycles, self._core_hz)], axis=1)
        rows = np.hstack([uploads, servers[:-1]])
        if place_count(net) > 1 + net.ap_count:
            ap, backhaul = self._to_cloud(task, uploads)
            rows = np.vstack([rows, [*uploads[ap], *(backhaul + servers[-1])]])
        watts = (net.max_offload_power_w + net.circuit_power_w)[task.device]
        return np.column_stack([rows, rows[:, 1] * max(watts, 1e-300)])

    def _uploads(self, task: Task) -> Any:
        """For each access point, the wait for the upload and its length."""
        placed = _seconds(self._upload_bits, self._rates)
        own = _seconds(task.bits, self._rates[task.device])

        # The shortest uploads have their turns first.
        is_ahead = placed <= placed[task.device] + own
        wait = np.where(is_ahead, placed, 0).sum(axis=0)
        return np.stack([wait, own], axis=1)

    def _to_cloud(self, task: Task, uploads: Any) -> tuple[int, Any]:
        """The quickest access point, and the two times on its backhaul."""
        net = self._net
        backhaul = np.stack([
            _seconds(self._backhaul_bits, net.backhaul_bps),
            _seconds(task.bits, net.backhaul_bps) + 2 * net.backhaul_latency_s,
        ], axis=1)
        linked = net.backhaul_bps.nonzero()[0]
        ap = int(linked[(uploads + backhaul).sum(axis=1)[linked].argmin()])
        return ap, backhaul[ap]


def _index(server: Any) -> Any:
    return -1 if server == "cloud" else server


def _seconds(work: Any, rate: Any) -> Any:
    """No work takes no time, even at a rate of 0."""
    with np.errstate(all="ignore"):
        return np.where(work > 0, np.divide(work, rate), 0)


def _refuse_what_is_not_planned(slot: Slot) -> None:
    net = slot.network
    refuse_scheduled_speeds(net)
    if net.scheduled_downloads and net.result_ratio.any():
        raise ValueError(
            "the action 'place' gives no download windows, so it cannot serve "
            "timing.downloads: scheduled; use a timing.download_window")
    if net.decision_delay_s and net.arrivals_at_any_time.any():
        raise ValueError(
            "with timing.decision_delay, a task that arrives at: any_time may "
            "be begun before it is placed, so the action 'place' needs "
            "at: slot_end or no delay")
    has_only_bits = (slot.backlog_bits >= 1) & (slot.task_counts == 0)
    if has_only_bits.any():
        raise ValueError(
            f"device {has_only_bits.argmax()} has bits but no tasks to place; "
            "give it devices.offloading: binary, and arrivals that are not "
            "saturated")
