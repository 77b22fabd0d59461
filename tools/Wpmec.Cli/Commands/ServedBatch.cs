using System.Buffers;
using System.Text.Json;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

/// <summary>What <c>serve --batch</c> does: many runs in step, with one message for all their slots and one for all their decisions.</summary>
internal sealed class ServedBatch(Wire wire, RunSettings settings, int count, CancellationToken cancellation)
{
    private readonly Nursery nursery = new();
    private readonly List<Member> members = [];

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
        wire.WantsLayout = Incoming.AsksForLayout(message);
        EndRuns();
        foreach (var seed in seeds)
        {
            var builder = new RunBuilder(settings, seed, cancellation);
            members.Add(new Member(builder, $"the decision of run {members.Count}"));
            wire.SendStart(builder.Context("scheduler"), parameters: null);
        }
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
        foreach (var member in members)
        {
            goesOn = member.Run.RunUntilDecision();
        }

        wire.SendSlots(members.ConvertAll(member => member.Run.View));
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
        public Member(RunBuilder builder, string name)
        {
            Setup = builder.Build(new Named<IScheduler>(name, this));
            Run = new SimulationRun(Setup);
        }

        public RunSetup Setup { get; }

        public SimulationRun Run { get; }

        /// <summary>The decision that has come, in its binary form.</summary>
        public ArrayBufferWriter<byte> Next { get; } = new();

        public void Decide(Slot slot, Decision decision) => Incoming.ReadDecision(Next.WrittenSpan, decision, []);
    }
}
