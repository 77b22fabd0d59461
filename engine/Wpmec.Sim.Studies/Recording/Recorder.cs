namespace Wpmec.Sim.Studies;

/// <summary>Streams a run's series to the files of one folder.</summary>
internal sealed class Recorder : IProbe, IDisposable
{
    private readonly string folder;
    private readonly List<StreamWriter> files = [];
    private readonly SlotTable? slots;
    private readonly DeviceTable? devices;
    private readonly DecisionTable? decisions;
    private readonly TaskTable? tasks;
    private readonly ChromeTrace? trace;
    private readonly RecordedChannel? gains;
    private readonly ObservationTable? observations;
    private readonly RunSetup recorded;
    private AccessPointPaths? paths;

    /// <summary>The scheduler's answer, until it has passed the check.</summary>
    private (Slot Slot, Decision Decision)? lastAnswer;

    public Recorder(string folder, string stamp, RecordingRequest request, RunSetup setup)
    {
        this.folder = folder;
        var (network, range) = (setup.Network, request.Events);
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
        slots = request.Has(Series.Slots) ? new(new CsvWriter(Open(SlotTable.FileName)), PathOf(SlotTable.FileName), setup) : null;
        devices = request.Has(Series.Devices)
            ? new(new CsvWriter(Open(DeviceTable.FileName)), PathOf(DeviceTable.FileName), network)
            : null;
        decisions = request.Has(Series.Decisions)
            ? new DecisionTable(new CsvWriter(Open(DecisionTable.FileName)), network, setup.Slots)
            : null;
        gains = request.Has(Series.Gains) ? new(setup.Channel.Model, new CsvWriter(Open(RecordedChannel.FileName)), network) : null;
        recorded = gains is null ? setup : setup with { Channel = new(setup.Channel.Name, gains) };
        tasks = request.Has(Series.Tasks) ? new TaskTable(new CsvWriter(Open(TaskTable.FileName))) : null;
        observations = request.Has(Series.Observed) ? new(new CsvWriter(Open(ObservationTable.FileName)), network) : null;
        if (request.Has(Series.Events))
        {
            var events = new EventTable(new CsvWriter(Open(EventTable.FileName)), setup);
            trace = new ChromeTrace(Open("trace.json").BaseStream, network);
            Events = new EventLog(range.FirstSlot, range.Slots, (slot, record) =>
            {
                var (start, end) = (RunSeconds(slot, record.StartSeconds), RunSeconds(slot, record.EndSeconds));
                events.Add(slot, record, start, end);
                trace.Add(record, start, end);
            });
        }

        double RunSeconds(long slot, double seconds) => Units.Tidy(slot * network.Timing.SlotSeconds + seconds);
    }

    public EventLog? Events { get; }

    /// <summary>Does the run. If it fails, the files hold all that came before, and the decision that broke a rule.</summary>
    public RunMetrics Run(AccessPointPaths? paths, Action<long>? progress, CancellationToken cancellation)
    {
        this.paths = paths;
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
        slots?.Add(report);
        devices?.Add(report);
        observations?.Add(report);
        paths?.SlotEnded(report);
    }

    /// <summary>Writes out what is buffered, so that a full disk is noticed before the run counts as done.</summary>
    public void Finish()
    {
        gains?.Finish();
        tasks?.Finish();
        trace?.Finish();
        files.ForEach(file => file.Flush());
        Dispose();
        slots?.Published.Finish();
        devices?.Published.Finish();
    }

    public void Dispose()
    {
        // The streams are unbuffered, so closing them after a failure writes nothing more.
        files.ForEach(file => file.BaseStream.Dispose());
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    private StreamWriter Open(string name)
    {
        files.Add(
            new StreamWriter(
                new FileStream(PathOf(name), FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0),
                bufferSize: 1 << 14
            )
        );
        return files[^1];
    }
}
