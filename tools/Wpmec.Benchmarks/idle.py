"""The least that a Python scheduler does: one array operation per slot."""
import wpmec


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    return wpmec.Decision(cpu_hz=slot.backlog_bits * 0)


if __name__ == "__main__":
    wpmec.serve(decide)
