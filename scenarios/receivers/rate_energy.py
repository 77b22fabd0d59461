"""Gives the harvester a share of the time, or of the received power."""
import wpmec

# A result counts only once it is whole, so small ones measure a rate better.
PIECES = 10


def decide(slot: wpmec.Slot) -> wpmec.Decision:
    net, share = slot.network, slot.parameters["share"]
    power_w, time_s = net.download_power_w[0], net.radio_s
    decision = wpmec.Decision()
    if slot.index < slot.parameters["warmup"]:
        for k in range(PIECES):
            decision.upload(
                0, 0, 0.03, time_s / PIECES, start_s=k * time_s / PIECES)
    elif slot.parameters["splits"]:
        decision.download(0, 0, power_w, time_s, split=share)
    else:
        decision.transfer_power(0, power_w, share * time_s)
        decision.download(0, 0, power_w, (1 - share) * time_s)
    return decision


if __name__ == "__main__":
    wpmec.serve(decide)
