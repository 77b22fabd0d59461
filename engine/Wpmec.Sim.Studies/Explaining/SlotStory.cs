using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Puts one slot into words while it passes: each call of the scheduler, the events, and where the devices ended up.</summary>
internal sealed class SlotStory(RunSetup setup, long slot, int? device) : ICallListener, IProbe
{
    private readonly FieldWording fields = new(setup.Network, device);
    private readonly List<string> calls = [];
    private readonly List<string> events = [];
    private readonly Dictionary<(Phase Phase, int? AccessPoint), int> stretches = [];
    private string? ending;

    /// <summary>Holds the gains of the present draw, which a scheduler may see only as estimates.</summary>
    public SlotReport? TrueGains { get; set; }

    public bool HasEnded => ending is not null;

    public void Asked(Slot call)
    {
        var when =
            call.Causes == WakeCauses.None
                ? "called at the start of the slot"
                : $"woken at {Wording.Time(call.NowSeconds)} by {Causes.Joined(call.Causes).Replace("+", " and ")}";
        var seen = fields.Seen(call);
        if (setup.Network.EstimationErrorDecibels > 0)
        {
            seen.Add("The gains are estimates. The true ones were:");
            seen.AddRange(fields.Gains([("uplink", TrueGains!.UplinkGains), ("downlink", TrueGains.DownlinkGains)]));
        }

        calls.Add(Wording.Paragraph($"The {setup.Scheduler.Name} was {when}. It saw:", seen));
    }

    public void Answered(Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
    {
        calls.Add(Wording.Paragraph("It decided:", fields.Decided(decision)));
        if (published.Count > 0)
        {
            var isPerDevice = published.ToLookup(series => series.Values.Length == setup.Network.Devices.Count);
            var columns = isPerDevice[true].Select(series => FieldWording.Column(series.Name, "", series.Values)).ToList();
            var others = isPerDevice[false]
                .Select(series => $"{series.Name}: {string.Join(", ", series.Values.Select(value => Wording.Amount(value, "")))}");
            calls.Add(Wording.Paragraph("It published:", [.. columns.Count > 0 ? fields.DeviceTable(columns) : [], .. others]));
        }
    }

    public void Happened(PhaseRecord record)
    {
        // The levels of all batteries would bury the rest, and the last table has where they end.
        if ((device is null ? record.Phase != Phase.Battery : (record.Device ?? device) == device) && !IsTrivialOrOneOfMany(record))
        {
            events.Add(EventWording.Of(record));
        }
    }

    public void SlotEnded(SlotReport report)
    {
        if (report.Slot != slot)
        {
            return;
        }

        (string Name, string Unit, double[] Values)[] columns =
        [
            ("arrived", "bit", report.ArrivedBits),
            ("computed", "bit", report.LocalBits),
            ("uploaded", "bit", report.OffloadedBits),
            ("dropped", "bit", report.DroppedBits),
            ("harvested", "J", report.HarvestedJoules),
            ("spent", "J", report.SpentJoules),
            ("backlog after", "bit", report.Closing.Backlog),
            ("battery after", "J", report.Closing.Battery),
        ];
        var shown = columns.Where(column => column.Values != report.DroppedBits || setup.HasAnyTasks);
        ending = Wording.Paragraph(
            "Over the whole slot:",
            [
                .. fields.DeviceTable(shown.Select(column => FieldWording.Column(column.Name, column.Unit, column.Values))),
                setup.Network.HasBackhaul
                    ? $"The network spent {Wording.Amount(report.Totals.AccessPointJoules, "J")}, of which "
                        + $"{Wording.Amount(report.Totals.BackhaulJoules, "J")} on backhauls and {Wording.Amount(report.Totals.CloudJoules, "J")} in the cloud."
                    : $"The access points spent {Wording.Amount(report.Totals.AccessPointJoules, "J")}.",
                .. report.Totals.ChannelJoules > 0
                    ? [$"That includes {Wording.Amount(report.Totals.ChannelJoules, "J")} for the channel's controls."]
                    : Array.Empty<string>(),
            ]
        );
    }

    /// <param name="failure">Why the run failed in this slot, or null.</param>
    public string Tell(string? failure)
    {
        var heading = failure is null ? "What followed:" : "What followed, as far as it had ended when the run failed:";
        var leftOut = stretches.Values.Sum(count => Math.Max(0, count - TaskWording.MostListed));
        string[] more =
            leftOut > 0 ? [$"Servers and backhauls did {leftOut} more pieces of work on tasks. Record the events to see all."] : [];
        string?[] rest =
        [
            events.Count > 0 ? Wording.Paragraph(heading, [.. fields.Shortened(events), .. more]) : null,
            failure is null ? ending : Wording.Paragraph("The run failed here:", failure.Split('\n')),
        ];
        return string.Join("\n\n", calls.Concat(rest.OfType<string>()));
    }

    /// <summary>A shared server works on all its tasks in every slot, so each station's first few stand for the rest.</summary>
    private bool IsTrivialOrOneOfMany(PhaseRecord record)
    {
        var station = (record.Phase, record.Phase == Phase.Cloud ? null : record.AccessPoint);
        return (record.Phase == Phase.Transit && record.EndSeconds == record.StartSeconds)
            || (
                record is { Phase: Phase.Edge or Phase.Cloud or Phase.Backhaul or Phase.Transit, Task: not null }
                && (stretches[station] = stretches.GetValueOrDefault(station) + 1) > TaskWording.MostListed
            );
    }
}
