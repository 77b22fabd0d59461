using System.Text.Json;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

/// <summary>The co-simulation protocol with the roles turned round: the other program starts us, and resets and steps the runs.</summary>
internal sealed class ServeCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Nursery nursery = new();
    private readonly Argument<string?> scenario = new("SCENARIO")
    {
        Description = "A scenario file without a sweep. By default, the paper's set-up.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> binary = new("--binary") { Description = "Uses binary frames instead of JSON lines." };

    public ServeCommand(Terminal terminal)
        : base("serve", "Lets another program reset and step the simulator over the standard streams, as the Python package does.")
    {
        this.terminal = terminal;
        Add(scenario);
        Add(binary);
    }

    protected override int Execute(ParseResult parsed)
    {
        var loaded = LoadOne(parsed.GetValue(scenario), LoadOptions(parsed));
        var settings = loaded.Points is [var only]
            ? only.Settings
            : throw new InputException("a sweep cannot be stepped; choose one point with --set, or drop it with --set sweep={}");
        using var input = Console.OpenStandardInput();
        var longest = Incoming.LongestMessage(settings.Devices.Sum(group => ((IGroup)group).Size));
        var wire = new Wire(bytes => input.Read(bytes.Span), bytes => terminal.Stream.Write(bytes.Span), longest)
        {
            IsBinary = parsed.GetValue(binary),
        };
        try
        {
            var seed = AwaitReset(wire, settings);
            while (true)
            {
                seed = RunEpisode(wire, settings, seed) ?? AwaitReset(wire, settings);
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

    private static long AwaitReset(Wire wire, RunSettings settings) =>
        (wire.Receive(out var kind) is var message && kind == FrameKind.Json ? SeedOfReset(Wire.ParseObject(message), settings) : null)
        ?? throw new ProtocolException("sent a decision while no run is under way; send {\"type\": \"reset\"} first");

    private static long? SeedOfReset(JsonElement message, RunSettings settings) =>
        Incoming.Text(message, "type") != "reset" ? null
        : !message.TryGetProperty("seed", out var given) || given.ValueKind == JsonValueKind.Null ? settings.Seed
        : given.ValueKind == JsonValueKind.Number && given.TryGetInt64(out var seed) && seed >= 0 ? seed
        : throw new ProtocolException($"sent the seed {Errors.Quote(given.GetRawText())}; it must be a whole number from 0 to 9e18");

    /// <summary>Returns the next seed if the client resets in mid-run.</summary>
    private long? RunEpisode(Wire wire, RunSettings settings, long seed)
    {
        try
        {
            nursery.CollectIfDue();
            var builder = new RunBuilder(settings, seed, terminal.Interrupt);
            using var setup = builder.Build(new Named<IScheduler>("the client's decision", new Client(wire, settings)));
            wire.SendStart(builder.Context("scheduler"), parameters: null);
            var run = new SimulationRun(setup);
            var metrics = run.Run(_ => nursery.CollectIfDue(), terminal.Interrupt);
            wire.SendSlot(run.View);
            wire.SendJson("end", json => Json.WriteMetrics(json, metrics));
        }
        catch (RunFailedException failure) when (failure.InnerException is ResetRequest reset)
        {
            return reset.Seed;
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

    private sealed class Client(Wire wire, RunSettings settings) : IScheduler
    {
        public void Decide(Slot slot, Decision decision)
        {
            wire.SendSlot(slot);
            var answer = wire.Receive(out var kind);
            if (kind == FrameKind.Decision)
            {
                Incoming.ReadDecision(answer, decision, []);
                return;
            }

            var message = Wire.ParseObject(answer);
            Incoming.ReadDecision(SeedOfReset(message, settings) is { } seed ? throw new ResetRequest(seed) : message, decision, []);
        }
    }

    private sealed class ResetRequest(long seed) : Exception
    {
        public long Seed => seed;
    }
}
