using System.Text.Json;
using Wpmec.Sim.Boundary;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

/// <summary>The co-simulation protocol with the roles turned round: the other program starts us, and resets and steps the runs.</summary>
internal sealed class ServeCommand : ScenarioCommand
{
    public const string NoRunUnderWay = "sent a decision while no run is under way; send {\"type\": \"reset\"} first";

    private const long MostBatchBytes = 1 << 29;

    private readonly Terminal terminal;
    private readonly Nursery nursery = new();
    private readonly Argument<string?> scenario = new("SCENARIO")
    {
        Description = "A scenario file without a sweep. By default, the paper's set-up.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> binary = new("--binary") { Description = "Uses binary frames instead of JSON lines." };
    private readonly Option<bool> advise = new("--advise")
    {
        Description = "After each slot's state, also sends what the scenario's scheduler would decide.",
    };
    private readonly Option<int?> batch = AtLeastOne(
        new("--batch") { Description = "Steps this many runs with each message, in binary frames.", HelpName = "N" }
    );

    public ServeCommand(Terminal terminal)
        : base("serve", "Lets another program reset and step the simulator over the standard streams, as the Python package does.")
    {
        this.terminal = terminal;
        Add(scenario);
        Add(binary);
        Add(advise);
        Add(batch);
    }

    public static long Seed(JsonElement given) =>
        given.ValueKind == JsonValueKind.Number && given.TryGetInt64(out var seed) && seed >= 0
            ? seed
            : throw new ProtocolException($"sent the seed {Errors.Quote(given.GetRawText())}; it must be a whole number from 0 to 9e18");

    protected override int Execute(ParseResult parsed)
    {
        var loaded = Load(parsed);
        var settings = loaded.Points is [var only]
            ? only.Settings
            : throw new InputException("a sweep cannot be stepped; choose one point with --set, or drop it with --set sweep={}");
        using var input = Console.OpenStandardInput();
        var count = parsed.GetValue(batch);
        if (count is not null && parsed.GetValue(advise))
        {
            throw new InputException("--advise is for a single run, not for --batch");
        }

        var longest = LongestMessage(settings, count);
        var wire = new Wire(bytes => input.Read(bytes.Span), bytes => terminal.Stream.Write(bytes.Span), longest)
        {
            IsBinary = parsed.GetValue(binary) || count is not null,
        };
        try
        {
            if (count is not null)
            {
                new ServedBatch(wire, settings, count.Value, terminal.Interrupt).Serve();
            }

            var reset = AwaitReset(wire, settings);
            while (true)
            {
                reset = RunEpisode(wire, settings, reset, parsed.GetValue(advise)) ?? AwaitReset(wire, settings);
            }
        }
        catch (EndOfStreamException)
        {
            return ExitCode.Done;
        }
        catch (ProtocolException error)
        {
            throw new InputException($"the client {error.Message}");
        }
    }

    private Scenario Load(ParseResult parsed) =>
        parsed.GetValue(advise)
            ? LoadOne(parsed.GetValue(scenario), LoadOptions(parsed))
            : Workbench.LoadForOwnScheduler(options => LoadOne(parsed.GetValue(scenario), options), LoadOptions(parsed));

    private static int LongestMessage(RunSettings settings, int? count)
    {
        var devices = settings.Devices.Sum(group => ((IGroup)group).Size);

        // A run's slot is shorter than this, unless it lists tasks.
        var runBytes = 2.0 * sizeof(double) * (devices + 1) * (settings.AccessPoints.Sum(group => ((IGroup)group).Size) + 3);

        // A single run may be sent a slot, as JSON.
        var longest = (double)Incoming.LongestMessage(devices) * (count ?? 1) + 4 * runBytes + 32_768.0 * devices;
        return (count ?? 0) * runBytes <= MostBatchBytes
            ? (int)Math.Min(longest, 2 * MostBatchBytes - 1)
            : throw new InputException($"a batch of this network can have at most {(long)(MostBatchBytes / runBytes)} runs");
    }

    private static Reset AwaitReset(Wire wire, RunSettings settings) =>
        (wire.Receive(out var kind) is var message && kind == FrameKind.Json ? AcceptReset(Wire.ParseObject(message), settings) : null)
        ?? throw new ProtocolException(NoRunUnderWay);

    /// <summary>Returns null if the message is no reset.</summary>
    private static Reset? AcceptReset(JsonElement message, RunSettings settings) =>
        Incoming.Text(message, "type") == "reset"
            ? new Reset(
                !message.TryGetProperty("seed", out var given) || given.ValueKind == JsonValueKind.Null ? settings.Seed : Seed(given),
                Incoming.AsksForLayout(message),
                Incoming.Omitted(message)
            )
            : null;

    /// <summary>Returns the next reset if the client sends one in mid-run.</summary>
    private Reset? RunEpisode(Wire wire, RunSettings settings, Reset reset, bool advises)
    {
        try
        {
            nursery.CollectIfDue();
            var builder = new RunBuilder(settings, reset.Seed, terminal.Interrupt);
            using var workbench = new ServedWorkbench(wire, settings, reset.Seed, terminal.Interrupt);
            var client = new Client(
                wire,
                settings,
                workbench,
                advises ? new Advisor(builder.BuildScheduler(), builder.Network.Devices.Count) : null
            );
            using var setup = builder.Build(new Named<IScheduler>("the client's decision", client));
            builder.Network.Fields = advises ? builder.Network.Fields.With(client.AdviceField) : builder.Network.Fields;
            wire.Announced.Clear();
            wire.Layout = reset.WantsLayout ? new FieldLayout([builder.Network], reset.Omitted) : null;
            wire.SendStart(builder.Context("scheduler"), parameters: null);
            var run = new SimulationRun(setup);
            var metrics = run.Run(_ => nursery.CollectIfDue(), terminal.Interrupt);
            wire.SendSlot(run.View);
            wire.SendJson("end", json => Json.WriteMetrics(json, metrics));
        }
        catch (RunFailedException failure) when (failure.InnerException is ResetRequest request)
        {
            return request.Reset;
        }
        catch (RunFailedException failure) when (failure.InnerException is EndOfStreamException or ProtocolException)
        {
            throw failure.InnerException;
        }
        catch (Exception failure) when (failure is RunFailedException or ModelSetupException)
        {
            wire.SendJson("error", json => json.WriteString("message", failure.Message));
        }

        return null;
    }

    private sealed class Client(Wire wire, RunSettings settings, ServedWorkbench workbench, Advisor? expert) : IScheduler, IDisposable
    {
        private Decision? advice;

        public Field<Slot> AdviceField =>
            new("advice", "", "What the scenario's scheduler would decide in this slot.")
            {
                Form = FieldForm.Decision,
                Nested = _ => advice,
            };

        public void Decide(Slot slot, Decision decision)
        {
            expert?.Advise(slot, decision);
            advice = decision;
            wire.SendSlot(slot);
            advice = null;
            if (expert is not null && wire.Layout is null)
            {
                Protocol1.SendAdvice(wire, decision, slot.Network);
            }

            decision.Clear();
            JsonElement message;
            do
            {
                var answer = wire.ReceiveAnswer(out var kind);
                if (kind == FrameKind.Decision)
                {
                    wire.ReadDecision(answer, decision, []);
                    return;
                }

                message = Wire.ParseObject(answer);
            } while (workbench.Answer(message));

            if (AcceptReset(message, settings) is { } reset)
            {
                throw new ResetRequest(reset);
            }

            wire.ReadDecision(message, decision, slot.Network, []);
        }

        public void Dispose() => expert?.Dispose();
    }

    private sealed record Reset(long Seed, bool WantsLayout, string[] Omitted);

    private sealed class ResetRequest(Reset reset) : Exception
    {
        public Reset Reset => reset;
    }
}
