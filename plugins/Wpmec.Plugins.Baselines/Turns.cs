namespace Wpmec.Plugins.Baselines;

/// <summary>
/// Devices, or access points, in the order in which they were last served, the longest ago first.
/// A first device that merely rotates would favour the one after each run of devices that want another access point, or nothing.
/// </summary>
internal sealed class Turns(int devices)
{
    private readonly long[] tickets = [.. Enumerable.Range(0, devices).Select(device => (long)device)];
    private readonly long[] sortedTickets = new long[devices];
    private readonly int[] line = [.. Enumerable.Range(0, devices)];
    private long nextTicket = devices;

    /// <summary>Lower for a device that has waited longer.</summary>
    public long Ticket(int device) => tickets[device];

    /// <summary>The present order. Serving a device does not change it until the next call.</summary>
    public ReadOnlySpan<int> Line()
    {
        for (var place = 0; place < line.Length; place++)
        {
            sortedTickets[place] = tickets[line[place]];
        }

        Array.Sort(sortedTickets, line);
        return line;
    }

    public void Serve(int device) => tickets[device] = nextTicket++;
}
