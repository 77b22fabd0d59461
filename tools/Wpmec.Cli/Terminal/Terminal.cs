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

    public void WriteTable(IReadOnlyList<string[]> rows)
    {
        var cells = rows.Select(row =>
                Array.ConvertAll(row, cell => string.Concat(cell.Select(letter => char.IsControl(letter) ? ' ' : letter)))
            )
            .ToList();
        var widths = cells[0].Select((_, column) => cells.Max(row => row[column].Length)).ToList();
        Output.WriteLine(
            string.Join(
                Output.NewLine,
                cells.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd())
            )
        );
    }

    /// <summary>Prints {"runs": [...]}, with an object for each of the items.</summary>
    public void WriteRuns(IEnumerable<Action<Utf8JsonWriter>> runs)
    {
        using (var json = new Utf8JsonWriter(Stream, Json.Readable))
        {
            json.WriteStartObject();
            Json.WriteList(json, "runs", runs, writeFields =>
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
        foreach (var (axis, choice) in axes.Zip(choices).Where(pair => pair.First.Key != "scheduler"))
        {
            var label = axis.Labels[choice];
            json.WritePropertyName(StudyResults.ColumnName(axis));
            if (label is "true" or "false" || (Labels.Number(label) is { } number && Quantity.Format(number) == label))
            {
                json.WriteRawValue(label);
            }
            else
            {
                json.WriteStringValue(label);
            }
        }

        json.WriteNumber("seed", seed);
    }

    public void Dispose() => Output.Dispose();
}
