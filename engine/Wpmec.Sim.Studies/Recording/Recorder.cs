using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Streams a run's series to the files of one folder.</summary>
internal sealed class Recorder : IProbe, IDisposable
{
    public const string SlotsFile = "slots.csv";
    public const string DevicesFile = "devices.csv";
    public const string EventsFile = "events.csv";

    // In devices.csv, what happened in the slot stands after the first three observed fields.
    private const int ObservedBeforeOutcomes = 3;
    private static readonly string[] Outcomes = ["local_bits", "offloaded_bits", "harvested_j", "spent_j"];

    private readonly string folder;
    private readonly List<StreamWriter> files = [];
    private readonly CsvWriter? slots;
    private readonly CsvWriter? devices;
    private readonly DecisionTable? decisions;
    private readonly TaskTable? tasks;
    private readonly ChromeTrace? trace;
    private readonly RecordedChannel? gains;
    private readonly RunSetup recorded;
    private readonly Field<Slot>[] observed;
    private readonly List<double> observations = [];
    private readonly bool hasAmbient;
    private readonly bool hasTasks;
    private readonly bool hasSources;
    private readonly bool hasIdlePower;
    private readonly PublishedColumns slotColumns;
    private readonly PublishedColumns deviceColumns;

    /// <summary>The scheduler's answer, until it has passed the check.</summary>
    private (Slot Slot, Decision Decision)? lastAnswer;

    public Recorder(string folder, string stamp, RecordingRequest request, RunSetup setup)
    {
        this.folder = folder;
        var (network, range) = (setup.Network, request.Events);

        // A feature's columns are there only where it is on.
        (hasAmbient, hasTasks, hasSources) = (setup.Ambient.Count > 0, setup.HasAnyTasks, network.WptSources > 1);
        hasIdlePower = network.Devices.Any(device => device.IdleWatts > 0);
        observed = Array.FindAll(network.Fields.Observed, one => one.IsPerDevice && one.Presence.Holds(network));
        var hasShares = network.Access == MultipleAccess.Fdma;
        var eventSlots = request.Has(Series.Events) ? Math.Clamp(setup.Slots - range.FirstSlot, 0, range.Slots) : 0;
        new RecordedRun(
            stamp,
            network.Devices.Count,
            network.AccessPoints.Count,
            setup.Slots,
            network.Timing.SlotSeconds,
            range.FirstSlot,
            eventSlots
        ).Write(folder);
        slots = request.Has(Series.Slots) ? new CsvWriter(Open(SlotsFile)) : null;
        slotColumns = PublishedColumns.OfSlots(
            Path.Combine(folder, SlotsFile),
            [
                "slot",
                "wpt_ap",
                "wpt_energy_j",
                "edge_energy_j",
                "local_bits",
                "offloaded_bits",
                "backlog_bits",
                "battery_j",
                "download_energy_j",
                "arrived_bits",
                "delivered_bits",
                "harvested_j",
                "spent_j",
                "overflow_j",
                "idle_j",
                .. If(hasAmbient, "ambient_j"),
                .. If(hasTasks, "dropped_bits", "tasks_arrived", "tasks_completed", "tasks_dropped"),
                .. If(hasSources, "wpt_sources"),
                .. If(hasIdlePower, Metric.UnpaidIdle),
            ],
            network
        );
        var names = Array.ConvertAll(observed, one => one.RecordedAs);
        deviceColumns = PublishedColumns.OfDevices(
            Path.Combine(folder, DevicesFile),
            ["slot", "device", .. names[..ObservedBeforeOutcomes], .. Outcomes, .. names[ObservedBeforeOutcomes..]],
            network
        );
        devices = request.Has(Series.Devices) ? new CsvWriter(Open(DevicesFile)) : null;
        decisions = request.Has(Series.Decisions)
            ? new DecisionTable(new CsvWriter(Open(DecisionTable.FileName)), network, setup.Slots)
            : null;
        gains = request.Has(Series.Gains) ? new(setup.Channel.Model, new CsvWriter(Open(RecordedChannel.FileName)), network) : null;
        recorded = gains is null ? setup : setup with { Channel = new(setup.Channel.Name, gains) };
        tasks = request.Has(Series.Tasks) ? new TaskTable(new CsvWriter(Open(TaskTable.FileName))) : null;
        if (request.Has(Series.Events))
        {
            var events = new CsvWriter(Open(EventsFile));
            events.Header([
                "slot",
                "event",
                "ap",
                "device",
                "start_s",
                "end_s",
                "bits",
                "energy_j",
                .. If(hasShares, "share"),
                .. If(hasTasks, "age_s", "place"),
                "cause",
            ]);
            trace = new ChromeTrace(Open("trace.json").BaseStream, network);
            Events = new EventLog(range.FirstSlot, range.Slots, (slot, record) =>
            {
                var (start, end) = (RunSeconds(slot, record.StartSeconds), RunSeconds(slot, record.EndSeconds));
                events
                    .Whole(slot)
                    .Text(OptionInfo.Word(record.Phase))
                    .Numbers(record.AccessPoint, record.Device, start, end, record.Bits, record.Joules)
                    .Numbers(If(hasShares, record.Share))
                    .Numbers(If(hasTasks, record.AgeSeconds))
                    .Text(If(hasTasks, record.Place is { } place ? OptionInfo.Word(place) : ""))
                    .Text(Causes.Joined(record.Causes))
                    .EndRow();
                trace.Add(record, start, end);
            });
        }

        double RunSeconds(long slot, double seconds) => Units.Tidy(slot * network.Timing.SlotSeconds + seconds);
    }

    public EventLog? Events { get; }

    /// <summary>Does the run. If it fails, the files hold all that came before, and the decision that broke a rule.</summary>
    public RunMetrics Run(Action<long>? progress, CancellationToken cancellation)
    {
        var watched = decisions is null
            ? recorded
            : WatchedScheduler.In(recorded, asked: null, (slot, answer) => lastAnswer = (slot, answer));
        try
        {
            var metrics = new SimulationRun(watched, this, Events).Run(progress, cancellation);
            Finish();
            return metrics;
        }
        catch (RunFailedException)
        {
            if (gains?.WriteFailure is { } failure)
            {
                throw failure;
            }

            if (lastAnswer is var (slot, decision))
            {
                Decided(slot, decision);
            }

            Events?.EndSlot();
            Finish();
            throw;
        }
    }

    public void Decided(Slot slot, Decision decision)
    {
        lastAnswer = null;
        decisions?.Add(slot, decision);
    }

    public void SlotEnded(SlotReport report)
    {
        tasks?.Add(report);
        if (slots is not null)
        {
            WriteSlot(slots, report);
        }

        if (devices is not null)
        {
            WriteDevices(devices, report);
        }
    }

    private void WriteSlot(CsvWriter csv, SlotReport report)
    {
        ref var sum = ref report.Totals;
        slotColumns.BeginSlot(csv, report.Published.All);
        csv.Numbers(
                report.Slot,
                sum.WptAccessPoint < 0 ? null : sum.WptAccessPoint,
                sum.WptJoules,
                sum.EdgeJoules,
                sum.LocalBits,
                sum.OffloadedBits,
                sum.BacklogBits,
                sum.BatteryJoules,
                sum.DownloadJoules,
                sum.ArrivedBits + sum.SaturatedBits,
                sum.DeliveredBits,
                sum.HarvestedJoules,
                sum.SpentJoules,
                sum.OverflowJoules,
                sum.IdleJoules
            )
            .Numbers(If<double?>(hasAmbient, sum.AmbientJoules))
            .Numbers(If<double?>(hasTasks, sum.DroppedBits, sum.ArrivedTasks, sum.CompletedTasks, sum.DroppedTasks))
            .Numbers(If<double?>(hasSources, sum.WptSources))
            .Numbers(If<double?>(hasIdlePower, sum.UnpaidIdleJoules));
        slotColumns.EndRow(csv);
    }

    /// <summary>Writes out what is buffered, so that a full disk is noticed before the run counts as done.</summary>
    public void Finish()
    {
        tasks?.Finish();
        trace?.Finish();
        files.ForEach(file => file.Flush());
        Dispose();
        slotColumns.Finish();
        deviceColumns.Finish();
    }

    public void Dispose()
    {
        // The streams are unbuffered, so closing them after a failure writes nothing more.
        files.ForEach(file => file.BaseStream.Dispose());
    }

    private static T[] If<T>(bool isWanted, params ReadOnlySpan<T> items) => isWanted ? items.ToArray() : [];

    private void WriteDevices(CsvWriter csv, SlotReport report)
    {
        deviceColumns.BeginSlot(csv, report.Published.All);
        var view = report.Closing;
        observations.Clear();
        foreach (var one in observed)
        {
            one.AppendTo(observations, view, view.Network);
        }

        for (var i = 0; i < report.DeviceCount; i++)
        {
            csv.Numbers(report.Slot, i);
            for (var k = 0; k < observed.Length; k++)
            {
                var value = observations[k * report.DeviceCount + i];
                csv.Numbers(double.IsFinite(value) ? value : null);
                if (k + 1 == ObservedBeforeOutcomes)
                {
                    csv.Numbers(report.LocalBits[i], report.OffloadedBits[i], report.HarvestedJoules[i], report.SpentJoules[i]);
                }
            }

            deviceColumns.EndRow(csv, i);
        }
    }

    private StreamWriter Open(string name)
    {
        files.Add(
            new StreamWriter(
                new FileStream(Path.Combine(folder, name), FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0),
                bufferSize: 1 << 14
            )
        );
        return files[^1];
    }
}
