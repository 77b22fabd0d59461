using System.Buffers;
using System.Text.Json;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

/// <summary>
/// What <c>serve --batch</c> does: many runs, with one message for all their slots and one for all their decisions.
/// Each run goes on to its own next decision, and one that has ended repeats its closing state, without news, until all have.
/// </summary>
internal sealed class ServedBatch(Wire wire, RunSettings settings, int count, CancellationToken cancellation)
{
    private readonly Nursery nursery = new();
    private readonly List<Member> members = [];
    private readonly Slot[] slots = new Slot[count];

    /// <summary>Returns only by an exception, such as the end of the stream.</summary>
    public void Serve()
    {
        try
        {
            while (true)
            {
                Answer();
                nursery.CollectIfDue();
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            EndRuns();
        }
    }

    private void Answer()
    {
        var message = wire.Receive(out var kind);
        try
        {
            if (kind == FrameKind.Json)
            {
                Reset(Wire.ParseObject(message));
            }
            else
            {
                Distribute(message);
            }

            Advance();
        }
        catch (Exception failure) when (failure is RunFailedException or ModelSetupException)
        {
            EndRuns();
            wire.SendJson("error", json => json.WriteString("message", failure.Message));
        }
    }

    private void Reset(JsonElement message)
    {
        var seeds = SeedsOf(message);
        EndRuns();
        var builders = seeds.ConvertAll(seed => new RunBuilder(settings, seed, cancellation));
        builders.ForEach(builder => members.Add(new Member(wire, builder, members.Count)));
        wire.Layout = Incoming.AsksForLayout(message)
            ? new FieldLayout(builders.ConvertAll(builder => builder.Network), Incoming.Omitted(message))
            : null;
        builders.ForEach(builder => wire.SendStart(builder.Context("scheduler"), parameters: null));
    }

    private List<long> SeedsOf(JsonElement message) =>
        Incoming.Text(message, "type") != "reset"
            ? throw new ProtocolException("sent JSON that is no reset; a batch takes binary decisions")
        : !message.TryGetProperty("seeds", out var given) || given.ValueKind == JsonValueKind.Null
            ? [.. Enumerable.Range(0, count).Select(run => settings.Seed + run)]
        : given.ValueKind == JsonValueKind.Array && given.GetArrayLength() == count ? [.. given.EnumerateArray().Select(ServeCommand.Seed)]
        : throw new ProtocolException($"sent the seeds {Errors.Quote(given.GetRawText())}; they must be a list of {count}");

    private void Distribute(ReadOnlySpan<byte> decisions)
    {
        if (members.Count > 0 && wire.Layout is { } layout)
        {
            layout.Decisions.Load(decisions, count);
            return;
        }

        if (members.Count == 0 || decisions.Length % count != 0)
        {
            throw new ProtocolException(
                members.Count == 0
                    ? ServeCommand.NoRunUnderWay
                    : $"sent {decisions.Length} bytes, which are not {count} decisions of one length"
            );
        }

        var length = decisions.Length / count;
        for (var run = 0; run < count; run++)
        {
            members[run].Next.ResetWrittenCount();
            members[run].Next.Write(decisions.Slice(run * length, length));
        }
    }

    private void Advance()
    {
        var goesOn = false;
        for (var run = 0; run < count; run++)
        {
            goesOn |= members[run].Advance();
            slots[run] = members[run].Run.View;
        }

        wire.SendSlots(slots, isBatch: true);
        if (!goesOn)
        {
            members.ForEach(member => wire.SendJson("end", json => Json.WriteMetrics(json, member.Run.Run())));
            EndRuns();
        }
    }

    private void EndRuns()
    {
        members.ForEach(member => member.Setup.Dispose());
        members.Clear();
    }

    private sealed class Member : IScheduler
    {
        private readonly Wire wire;
        private readonly int index;
        private bool hasEnded;

        public Member(Wire wire, RunBuilder builder, int index)
        {
            (this.wire, this.index) = (wire, index);
            Setup = builder.Build(new Named<IScheduler>($"the decision of run {index}", this));
            Run = new SimulationRun(Setup);
        }

        public RunSetup Setup { get; }

        public SimulationRun Run { get; }

        /// <summary>The decision that has come, in the binary form of protocol 1.</summary>
        public ArrayBufferWriter<byte> Next { get; } = new();

        /// <summary>Returns whether the run awaits another decision.</summary>
        public bool Advance()
        {
            if (hasEnded)
            {
                Run.View.PreviousEnergyJoules = 0;
                Array.Clear(Run.View.Arrived);
                Array.Clear(Run.View.Dropped);
                Run.View.Ledger = null;
            }

            hasEnded = !Run.RunUntilDecision();
            return !hasEnded;
        }

        public void Decide(Slot slot, Decision decision)
        {
            if (wire.Layout is { } layout)
            {
                layout.Decisions.Read(index, decision);
            }
            else
            {
                Protocol1.ReadDecision(Next.WrittenSpan, decision, []);
            }
        }
    }
}
