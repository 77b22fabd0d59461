using System.Text;
using System.Text.Json;

namespace Wpmec.Cli;

/// <summary>
/// Results go to standard output, and all else to standard error. There is no colour, and no control code outside a terminal.
/// </summary>
internal sealed class Terminal : IDisposable
{
    public Terminal(CancellationToken interrupt)
    {
        Interrupt = interrupt;
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        Output = new StreamWriter(Stream) { AutoFlush = true };

        // What a plugin prints must not end up inside our JSON.
        Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
        Console.SetOut(Console.Error);
    }

    public CancellationToken Interrupt { get; }

    public Stream Stream { get; } = Console.OpenStandardOutput();

    public StreamWriter Output { get; }

    public static void Tell(string message) => Console.Error.WriteLine(message);

    /// <summary>Tells some sentences, in lines that the terminal need not break. A pipe or a log gets one line.</summary>
    public static void Say(string sentences) =>
        Tell(
            Console.IsErrorRedirected
                ? sentences
                : string.Join("\n  ", Words.Wrap(sentences, line => line.Length + 2 <= Width(isRedirected: false)))
        );

    public void WriteTable(IReadOnlyList<string[]> rows) =>
        Output.WriteLine(string.Join(Output.NewLine, TableLayout.Lines(rows, Width(Console.IsOutputRedirected))));

    /// <summary>Prints {"runs": [...]}, with an object for each of the items.</summary>
    public void WriteRuns(IEnumerable<Action<Utf8JsonWriter>> runs) => WriteList("runs", runs);

    public void WriteList(string name, IEnumerable<Action<Utf8JsonWriter>> items)
    {
        using (var json = new Utf8JsonWriter(Stream, Json.Readable))
        {
            json.WriteStartObject();
            Json.WriteList(json, name, items, writeFields =>
            {
                writeFields(json);
                if (json.BytesPending > 1 << 16)
                {
                    json.Flush();
                }
            });
            json.WriteEndObject();
        }

        Output.WriteLine();
    }

    /// <summary>The fields that say which run this is, as in runs.csv.</summary>
    public static void WriteIdentity(Utf8JsonWriter json, IReadOnlyList<Axis> axes, int run, int[] choices, long seed)
    {
        json.WriteNumber("run", run);
        WritePoint(json, axes, choices);
        json.WriteNumber("seed", seed);
    }

    /// <summary>The fields that say which sweep point this is.</summary>
    public static void WritePoint(Utf8JsonWriter json, IReadOnlyList<Axis> axes, int[] choices)
    {
        foreach (var (axis, choice) in axes.Zip(choices).Where(pair => pair.First.Key != "scheduler"))
        {
            var label = axis.Labels[choice];
            json.WritePropertyName(StudyResults.ColumnName(axis));
            if (label is "true" or "false" || (Axis.Number(label) is { } number && Quantity.Format(number) == label))
            {
                json.WriteRawValue(label);
            }
            else
            {
                json.WriteStringValue(label);
            }
        }
    }

    public void Dispose() => Output.Dispose();

    /// <summary>COLUMNS, or else the window's. A pipe has no width, so that each row stays one line.</summary>
    private static int Width(bool isRedirected) =>
        int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out var columns) && columns > 0 ? columns
        : !isRedirected && Console.WindowWidth is > 0 and var window ? window
        : int.MaxValue;
}
