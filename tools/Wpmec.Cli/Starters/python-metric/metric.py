"""Measures the share of the time in which a battery is low."""
import wpmec


class LowBattery:
    def __init__(self, network: wpmec.Network, below: float = 0.05) -> None:
        self.limit_j = below * network.battery_capacity_j
        self.total, self.slots = 0.0, 0

    def observe(self, slot: wpmec.Slot) -> None:
        """Called at the end of each slot after the warm-up."""
        self.total += (slot.battery_j < self.limit_j).mean()
        self.slots += 1

    def result(self) -> dict[str, float]:
        """Each number becomes a column of the results."""
        return {"low_battery": self.total / self.slots}


if __name__ == "__main__":
    wpmec.serve(LowBattery)
