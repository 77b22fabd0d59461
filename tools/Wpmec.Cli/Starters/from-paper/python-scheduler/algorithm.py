# for: nobody
# Four starters in one. 'wpmec new' keeps the lines under each "for:" that
# names the chosen scheduler, or all.
# for: all
"""The scheduler 'starter-source' of He et al., "Energy-Efficient Online
Scheduling for Wireless Powered Mobile Edge Computing Networks".

Numbers in brackets are its equations; i is a device and j an access point.
x = βQ·Q stands for its Q, and y = βB·(Bmax − B) for its B⁻. Its Δt is
compute_s for a CPU and radio_s for a radio. All values are in SI units.
"""
from dataclasses import dataclass
# for: proposed fo myopic
from math import log
# for: all

import numpy as np
import wpmec
# for: proposed fo
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# for: all


@dataclass
class Scheduler:
    """The fields after the first are the scenario's scheduler.parameters."""

    net: wpmec.Network
    V: float = 10_000
    # for: proposed lco fo
    queue_weight: float = 3e-7  # βQ
    # for: all
    battery_weight: float = 1e10  # βB
    # for: proposed
    alpha: float = 3e-4  # the place-holders' learning rate; 0 turns them off
    r: float = 50  # they stay r·ln²V bits below the mean backlog
    # for: all

    def __post_init__(self) -> None:
        if np.isnan(self.net.harvest_efficiency).any():
            raise SystemExit("the WPT rule (16) needs linear harvesters")
        # for: proposed
        self.q = np.zeros(self.net.device_count)
        self.q_hat = np.zeros(self.net.device_count)
        # for: all

    def decide(self, slot: wpmec.Slot) -> wpmec.Decision:
        net = self.net
        # for: proposed
        x = self.queue_weight * self.with_placeholders(slot.backlog_bits)
        # for: lco fo
        x = self.queue_weight * slot.backlog_bits
        # for: all
        missing_j = np.maximum(0, net.battery_capacity_j - slot.battery_j)
        y = self.battery_weight * missing_j

        # for: proposed lco myopic
        f_ub = net.affordable_hz(slot.battery_j)  # min(fmax, ∛(B/κΔt)) in (18)
        # for: lco myopic
        needed_hz = slot.backlog_bits * net.cycles_per_bit / net.compute_s
        f_ub = np.minimum(f_ub, needed_hz)
        # for: proposed lco
        # (19): f = min(fub, √(x / 3κφy)), and fub where the battery is full.
        slope = 3 * net.cpu_energy_coefficient * net.cycles_per_bit * y
        squared = np.divide(x, slope, out=f_ub**2, where=y > 0)
        f = np.minimum(f_ub, np.sqrt(squared))
        # for: myopic
        f = f_ub.copy()
        # for: fo
        f = np.zeros(net.device_count)
        # for: all

        # (16): the access point with the lowest negative cT·Pmax sends.
        c_t = self.V - (y * net.harvest_efficiency) @ slot.downlink
        wpt_cost = c_t * net.max_wpt_power_w
        wpt_ap = int(wpt_cost.argmin())
        has_wpt = wpt_cost[wpt_ap] < 0

        # for: proposed fo
        # Algorithm 1: a power and a cost for every pair, then a matching.
        power = np.zeros(slot.uplink.shape)
        # for: proposed
        pair_f = np.repeat(f[:, None], net.ap_count, axis=1)
        spare_w = (slot.battery_j - net.cpu_energy_j(f)) / net.radio_s
        # for: proposed fo
        edge_j = np.outer(net.cycles_per_bit, net.energy_per_cycle_j)  # ηφ
        worth = x[:, None] - self.V * edge_j
        for i, j in np.argwhere((worth > 0) & (slot.uplink > 0)):
            power[i, j] = self.best_power(slot, i, j, worth[i, j], y[i])
            # for: proposed
            if power[i, j] > max(0, spare_w[i]):  # breaks (4)
                pair_f[i, j], power[i, j] = self.split(
                    slot, i, j, f_ub[i], edge_j[i, j])
        # for: proposed fo
        rate = net.bits_per_second(power, slot.uplink)
        cost = y[:, None] * power - worth * rate  # (22)
        pairs = cheapest_matching(cost)

        # for: proposed
        # Algorithm 2: WPT takes its own access point's slot, or without SWIPT
        # everyone's, if it costs less than the uploads that it displaces.
        displaced = [(i, j) for i, j in pairs if j == wpt_ap or not net.swipt]
        has_wpt = wpt_cost[wpt_ap] < sum(cost[pair] for pair in displaced)
        for i, j in pairs:
            f[i] = pair_f[i, j]  # even if its upload is displaced

        # for: myopic
        # Each device picks its best access point, if any is in range, and
        # each access point serves its longest queue.
        picked = np.where(slot.uplink.any(1), slot.uplink.argmax(1), -1)
        pairs = [
            (int(np.where(picked == j, slot.backlog_bits, -1).argmax()), j)
            for j in range(net.ap_count) if j in picked]

        # for: all
        decision = wpmec.Decision()
        if has_wpt:
            decision.transfer_power(
                wpt_ap, net.max_wpt_power_w[wpt_ap], net.radio_s)
        # for: proposed fo myopic
        for i, j in pairs:
            if not has_wpt or (net.swipt and j != wpt_ap):  # (11b)
                # for: proposed fo
                decision.upload(i, j, power[i, j], net.radio_s)
                # for: myopic
                f[i], power_w = self.split(slot, i, j, f_ub[i], edge_j=0)
                if power_w > 0:
                    decision.upload(i, j, power_w, net.radio_s)
        # for: all
        decision.cpu_hz = f
        return decision
    # for: proposed

    def with_placeholders(self, backlog_bits: Floats) -> Floats:
        """Algorithm 3: this slot sees Q + q (28); the next q follows (29)."""
        queue_bits: Floats = backlog_bits + self.q
        log_v = log(self.V) if self.V > 0 else -np.inf
        margin_bits = self.r * log_v**2 if self.r > 0 else 0
        self.q_hat = (1 - self.alpha) * self.q_hat + self.alpha * queue_bits
        self.q = np.maximum(0, self.q_hat - margin_bits)
        return queue_bits
    # for: proposed fo

    def best_power(
        self, slot: wpmec.Slot, i: int, j: int, worth: float, y: float
    ) -> float:
        """(23), where worth is x − Vηφ. A full battery gives the limit."""
        net = self.net
        most = min(net.max_offload_power_w[i], slot.battery_j[i] / net.radio_s)
        if y == 0:
            return float(most)
        level = worth * net.bandwidth_hz / (y * net.overhead[i] * log(2))
        wanted = level - net.noise_power_w[j] / slot.uplink[i, j]
        return float(max(0, min(most, wanted)))
    # for: proposed myopic

    def split(
        self, slot: wpmec.Slot, i: int, j: int, f_ub: float, edge_j: float
    ) -> tuple[float, float]:
        """Theorem 1: the f and P that spend the whole battery, so that a last
        bit costs the same on the CPU as over the radio."""
        net = self.net
        kappa = net.cpu_energy_coefficient[i]
        time_ratio = net.compute_s / net.radio_s
        battery_w = slot.battery_j[i] / net.radio_s
        scale = net.overhead[i] * log(2) / net.bandwidth_hz

        # (25) is a·f³ + b·f² = c. Newton's method falls to its root from
        # above; a root beyond fub leaves f at fub.
        a, b = scale * kappa * time_ratio, 3 * kappa * net.cycles_per_bit[i]
        noise_w = net.noise_power_w[j] / slot.uplink[i, j]
        c = scale * (noise_w + battery_w) + edge_j
        f = f_ub
        while (a * f + b) * f * f > c * (1 + 1e-14):
            f -= ((a * f + b) * f * f - c) / ((3 * a * f + 2 * b) * f)

        left_w = battery_w - kappa * f**3 * time_ratio  # (26)
        power_w = min(net.max_offload_power_w[i], left_w)
        return f, power_w if power_w >= 1e-15 else 0  # less is rounding dust
# for: proposed fo


def cheapest_matching(cost: Floats) -> list[tuple[int, int]]:
    """The (i, j) of the lowest total cost, among the negative ones (24).

    This is the Hungarian algorithm: each access point joins by the shortest
    path to a free device, with prices that keep every step at least 0.
    """
    n, m = cost.shape
    w = np.vstack([np.minimum(cost, 0), np.zeros((m, m))])  # m idle "devices"
    ap_of, price = np.full(n + m, -1), np.zeros(n + m)
    for new_ap in range(m):
        distance, before = w[:, new_ap] - price, np.full(n + m, -1)
        is_open = np.full(n + m, True)
        while ap_of[i := np.where(is_open, distance, np.inf).argmin()] >= 0:
            is_open[i] = False
            reduced = w[:, ap_of[i]] - price
            via_i = distance[i] + reduced - reduced[i]
            is_shorter = is_open & (via_i < distance)
            distance[is_shorter], before[is_shorter] = via_i[is_shorter], i
        price[~is_open] += distance[~is_open] - distance[i]
        while before[i] >= 0:
            ap_of[i], i = ap_of[before[i]], before[i]
        ap_of[i] = new_ap
    return [(i, j) for i, j in enumerate(ap_of) if j >= 0 and w[i, j] < 0]
# for: all


if __name__ == "__main__":
    wpmec.serve(Scheduler)
