namespace Wpmec.Sim.Tests;

/// <summary>Decisions that keep the rules and are otherwise arbitrary.</summary>
internal static class RandomDecisions
{
    public static void Decide(Random random, Slot slot, Decision decision)
    {
        var (network, timing) = (slot.Network, slot.Network.Timing);
        var free = network.AccessPoints.Select(_ => timing.RadioSeconds).ToArray();
        foreach (var charger in Enumerable.Range(0, free.Length).OrderBy(_ => random.Next()).Take(network.WptSources))
        {
            var seconds = random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * timing.RadioSeconds;
            decision.TransferPower(charger, random.NextDouble() * network.AccessPoints[charger].MaxWptWatts, seconds);
            var left = seconds > 0 ? timing.RadioSeconds - seconds - timing.SwitchSeconds : timing.RadioSeconds;
            free = [.. free.Select((before, index) => index == charger || !network.Swipt ? Math.Min(before, left) : before)];
        }

        foreach (var (index, device) in network.Devices.Index().OrderBy(_ => random.Next()))
        {
            decision.CpuHertz[index] = Physics.AffordableHertz(
                device,
                random.Pick(0, 0.1, 1) * slot.BatteryJoules[index],
                timing.ComputeSeconds
            );
            var spare = Math.Max(0, slot.BatteryJoules[index] - Physics.CpuJoules(device, decision.CpuHertz[index], timing.ComputeSeconds));
            if (slot.WaitingTasks(index).Count > 0 && random.Next(30) == 0)
            {
                decision.Drop(index);
            }

            var accessPoint = random.Next(free.Length);
            if (
                random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * free[accessPoint] is > 0 and var window
                && spare >= device.CircuitWatts * window
            )
            {
                decision.Upload(
                    index,
                    accessPoint,
                    Math.Min(
                        device.MaxUploadWatts,
                        random.Pick(1, random.NextDouble()) * Math.Max(0, spare / window - device.CircuitWatts)
                    ),
                    window
                );
                free[accessPoint] -= network.Access == MultipleAccess.Tdma ? window + timing.SwitchSeconds : 0;
            }
        }
    }
}
