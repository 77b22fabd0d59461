using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Wpmec.Sim.Protocol;

namespace Wpmec.Cli;

internal sealed class ExplainCommand : Command
{
    private const string Help = """
        Does a run of a result folder again up to one slot, and says what the scheduler saw, what it decided and what followed.

        Example:
          wpmec explain results/default --run 0 --slot 120 --device 3
        """;

    private readonly Terminal terminal;
    private readonly Argument<string> folder = new("FOLDER") { Description = "A result folder. Nothing in it is changed." };
    private readonly Option<int> run = new("--run")
    {
        Description = "The run's number, as in runs.csv or failures.csv.",
        HelpName = "R",
        Required = true,
    };
    private readonly Option<long> slot = new("--slot")
    {
        Description = "The slot, from 0.",
        HelpName = "S",
        Required = true,
    };
    private readonly Option<int?> device = new("--device") { Description = "Tells only of this device, and in full.", HelpName = "D" };
    private readonly Option<bool> verify = new("--verify")
    {
        Description = "Also runs on to the end, and checks that the results are those in the folder.",
    };
    private readonly Option<bool> noOutsideCode = new("--no-outside-code")
    {
        Description = "Refuses plugins and commands, for a folder that you do not trust.",
    };

    // For the Python package: the answer in frames, and the id of an object that takes the scheduler's place.
    private readonly Option<bool> frames = new("--frames") { Hidden = true };
    private readonly Option<string> pythonScheduler = new("--python-scheduler") { Hidden = true };

    public ExplainCommand(Terminal terminal)
        : base("explain", Help)
    {
        this.terminal = terminal;
        Add(folder);
        foreach (var option in (Option[])[run, slot, device, verify, noOutsideCode, frames, pythonScheduler])
        {
            Add(option);
        }

        (run.CustomParser, slot.CustomParser, device.CustomParser) = (Whole<int>, Whole<long>, result => Whole<int>(result));
        SetAction(Execute);
    }

    private static T Whole<T>(ArgumentResult result)
        where T : struct, IParsable<T>
    {
        if (!T.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out var number))
        {
            result.AddError(
                $"{((OptionResult)result.Parent!).Option.Name} takes a whole number, not {Errors.Quote(result.Tokens[0].Value)}."
            );
        }

        return number;
    }

    private static JsonElement? ParametersOf(ModelChoice choice) =>
        Array.Find(OptionInfo.Of(choice.Model.OptionsType), option => option.Key == "parameters")?.ValueIn(choice.Options) as JsonElement?;

    private static RunSettings WithPythonScheduler(RunSettings settings, string id)
    {
        var standIn = ScenarioLoader
            .LoadDefault(new LoadOptions { Overrides = [$"scheduler={{type: python, id: {JsonSerializer.Serialize(id)}}}"] })
            .Points[0]
            .Settings.Scheduler;
        OptionInfo
            .Of(standIn.Model.OptionsType)
            .Single(option => option.Key == "parameters")
            .Set(standIn.Options, ParametersOf(settings.Scheduler));
        return settings with { Scheduler = standIn };
    }

    private void Execute(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(folder);
        var past = new PastRun(path, parsed.GetValue(run), new LoadOptions { AllowsOutsideCode = !parsed.GetValue(noOutsideCode) });
        var settings = past.Settings;
        settings = parsed.GetValue(pythonScheduler) is { } id ? WithPythonScheduler(settings, id) : settings;
        var sent = parsed.GetValue(frames) ? new SentCalls(terminal.Stream) : null;
        if (sent is null && settings.Models.FirstOrDefault(choice => choice.Model.IsPython) is { } inPython)
        {
            throw new InputException(
                $"this run needs an object of a Python interpreter for its {inPython.Model.Kind.Key}, so explain it there, with "
                    + ExplainHint.ForPython(path, past.Planned.Index, parsed.GetValue(slot))
            );
        }

        var explainer = new Explainer(past, parsed.GetValue(slot), parsed.GetValue(device))
        {
            Settings = settings,
            Verifies = parsed.GetValue(verify),
            Listen = sent is null ? null : context => sent.Start(context, ParametersOf(settings.Scheduler)),
        };
        var text = explainer.Explain(terminal.Interrupt);
        if (sent is null)
        {
            terminal.Output.WriteLine(text.ReplaceLineEndings());
        }
        else
        {
            sent.End(text, explainer.HasFailed);
        }
    }

    /// <summary>Frames as the protocol lays them out: the start, each call's slot, decision and published values, and the text.</summary>
    private sealed class SentCalls(Stream output) : ICallListener
    {
        private readonly Wire wire = new(_ => 0, bytes => output.Write(bytes.Span), 0) { IsBinary = true };

        public SentCalls Start(RunContext context, JsonElement? parameters)
        {
            wire.Layout = new FieldLayout([context.Network]);
            wire.SendStart(context, parameters);
            return this;
        }

        public void Asked(Slot slot) => wire.SendSlot(slot);

        public void Answered(Decision decision, IReadOnlyList<(string Name, double[] Values)> published)
        {
            wire.SendJson("published", json => Json.WriteTexts(json, "names", published.Select(series => series.Name)));
            wire.Begin();
            wire.Append(wire.Layout!.Decisions.Write(decision));
            wire.Send(FrameKind.Decision);
            foreach (var (_, values) in published)
            {
                wire.Begin();
                wire.Append(values);
                wire.Send(FrameKind.Decision);
            }
        }

        public void End(string text, bool hasFailed) => wire.SendJson("explanation", json =>
            {
                json.WriteString("text", text);
                json.WriteBoolean("failed", hasFailed);
            });
    }
}
