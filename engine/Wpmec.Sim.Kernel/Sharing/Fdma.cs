namespace Wpmec.Sim.Kernel;

/// <summary>
/// Each upload has a share of the band, and at no instant may the shares sum to more than 1.
/// Those that name none divide the rest equally, and each keeps the least that this gives it within its window.
/// </summary>
internal sealed class Fdma(Network network, Referee referee) : Access(referee)
{
    private readonly List<(int AccessPoint, double Start, int Place)> byStart = [];
    private readonly List<int> together = [];
    private readonly double slackSeconds = Referee.Tolerance * network.Timing.SlotSeconds;

    public override void Check(Span<Window> uploads)
    {
        byStart.Clear();
        for (var k = 0; k < uploads.Length; k++)
        {
            ref var upload = ref uploads[k];
            byStart.Add((upload.AccessPoint, upload.Start, k));
            if (!(upload.Share >= 0))
            {
                throw Referee.Violation($"device {upload.Device}: the share of the band is {upload.Share}; it must be from 0 to 1");
            }
        }

        // The band is fullest just before an upload leaves it.
        byStart.Sort();
        var (band, firstEnd, lastStart) = (-1, 0.0, 0.0);
        foreach (var (accessPoint, start, place) in byStart)
        {
            if (accessPoint != band || (start > lastStart && firstEnd <= start + slackSeconds))
            {
                Divide(uploads);
                firstEnd = KeepRunning(uploads, accessPoint == band ? start + slackSeconds : double.PositiveInfinity);
            }

            together.Add(place);
            (band, firstEnd, lastStart) = (accessPoint, Math.Min(firstEnd, uploads[place].End), start);
        }

        Divide(uploads);
        together.Clear();
    }

    /// <summary>Forgets the uploads that have ended by a time, and returns when the next one ends.</summary>
    private double KeepRunning(Span<Window> uploads, double now)
    {
        var (kept, firstEnd) = (0, double.PositiveInfinity);
        for (var k = 0; k < together.Count; k++)
        {
            if (uploads[together[k]].End is var end && end > now)
            {
                (together[kept++], firstEnd) = (together[k], Math.Min(firstEnd, end));
            }
        }

        together.RemoveRange(kept, together.Count - kept);
        return firstEnd;
    }

    private void Divide(Span<Window> uploads)
    {
        var (given, unnamed) = (0.0, 0);
        foreach (var place in together)
        {
            (given, unnamed) = uploads[place].HasShare ? (given + uploads[place].Share, unnamed) : (given, unnamed + 1);
        }

        if (given > 1 + Referee.Tolerance || (unnamed > 0 && given >= 1))
        {
            throw Overbooked(uploads.ToArray(), given, unnamed);
        }

        foreach (var place in together)
        {
            ref var upload = ref uploads[place];
            upload.Share = upload.HasShare ? upload.Share : Math.Min(upload.Share, (1 - given) / unnamed);
        }
    }

    private RunFailedException Overbooked(Window[] uploads, double given, int unnamed)
    {
        var last = uploads[together[^1]];
        var listed = together
            .Select(place => uploads[place])
            .Where(upload => upload.HasShare)
            .Take(12)
            .Select(upload => FormattableString.Invariant($"device {upload.Device} {upload.Share:G9}"));
        var when = last.IsPlaced ? FormattableString.Invariant($" at {last.Start:G9} s") : "";
        var rule = unnamed > 0 ? $"they must leave some of the band for the {unnamed} without a share" : "they must sum to at most 1";
        return Referee.Violation($"the shares on AP {last.AccessPoint} sum to {given:G9} ({string.Join(", ", listed)}){when}; {rule}");
    }
}
