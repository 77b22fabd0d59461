"""The paper's "local computing only" scheduler, in NumPy."""
import numpy as np
import wpmec


class LocalOnly:
    """The keyword arguments are the scenario's scheduler.parameters."""

    def __init__(
        self,
        network: wpmec.Network,
        V: float = 10_000,
        queue_weight: float = 3e-7,
        battery_weight: float = 1e10,
    ) -> None:
        self.net = network
        self.v = V
        self.queue_weight = queue_weight
        self.battery_weight = battery_weight

    def decide(self, slot: wpmec.Slot) -> wpmec.Decision:
        net = self.net
        x = self.queue_weight * slot.backlog_bits
        y = self.battery_weight * (net.battery_capacity_j - slot.battery_j)

        limit = np.minimum(
            net.affordable_hz(slot.battery_j),
            slot.backlog_bits * net.cycles_per_bit / net.compute_s)
        marginal = 3 * net.cpu_energy_coefficient * net.cycles_per_bit * y
        squared = np.divide(x, marginal, out=limit**2, where=y > 0)
        decision = wpmec.Decision(cpu_hz=np.minimum(limit, np.sqrt(squared)))
        decision.published["joule_price"] = y

        worth = (y * net.harvest_efficiency) @ slot.downlink
        costs = (self.v - worth) * net.max_wpt_power_w
        ap = costs.argmin()
        if costs[ap] < 0:
            decision.transfer_power(ap, net.max_wpt_power_w[ap], net.radio_s)
        return decision


if __name__ == "__main__":
    wpmec.serve(LocalOnly, publish=["joule_price"])
