using System.Text;
using Wpmec.Sim.Boundary;

namespace Wpmec.Cli;

/// <summary>The table of fields, as a part of the reference.</summary>
internal static class FieldReference
{
    public static string Of(FieldTable table)
    {
        var text = new StringBuilder("\n## Fields\n\nPython, MATLAB and [other programs](protocol.md) see and decide these fields.\n");
        text.Append("\n### Fields of the network\n\nThey stay the same through a run.\n\n");
        Append(text, table.Network);
        text.Append("\n### Fields of a slot\n\nWhere a field is not present, it is all zeros or empty.\n\n");
        Append(
            text,
            table.Observed,
            ("Present", one => one.Presence.When),
            ("In `devices.csv`", one => one.IsPerDevice ? $"`{one.RecordedAs}`" : "")
        );
        text.Append("\n### Fields that only a metric sees\n\n");
        Append(text, OutcomeFields.All);
        text.Append("\n### Fields of a decision\n\nAny of them may be left out.\n\n");
        Append(text, table.Decided, ("In `decisions.csv`", InTrace));
        return text.ToString();
    }

    private static string InTrace(Field<Decision> field) =>
        $"`{field.Action}`, with {string.Join(", ", new TraceAction(field).Cells.Select(cell => $"`{cell.RecordedAs}`"))}";

    private static void Append<T>(StringBuilder text, Field<T>[] fields, params (string Title, Func<Field<T>, string> Cell)[] more)
        where T : IFieldOwner
    {
        Row(["Field", "Shape", "Unit", "Meaning", .. more.Select(column => column.Title)]);
        text.Append('|').AppendJoin("", Enumerable.Repeat("---|", 4 + more.Length)).Append('\n');
        foreach (var field in fields)
        {
            Row([$"`{field.Name}`", Shape(field), field.Unit, Meaning(field), .. more.Select(column => column.Cell(field))]);
            foreach (var column in field.Columns)
            {
                Row([$"`{field.Name}.{column.Name}`", Noun(column), column.Unit, Meaning(column), .. more.Select(_ => "")]);
            }
        }

        void Row(string[] cells) => text.Append("| ").AppendJoin(" | ", cells).Append(" |\n");
    }

    private static string Shape<T>(Field<T> field)
        where T : IFieldOwner =>
        field.Form switch
        {
            FieldForm.Array when field.Shape.Length == 0 => Noun(field),
            FieldForm.Array when field.IsComplex =>
                $"complex number per {string.Join(" and ", field.Shape[1..].Select(dimension => dimension.Name))}",
            FieldForm.Array => $"{Noun(field)} per {string.Join(" and ", field.Shape.Select(dimension => dimension.Name))}",
            FieldForm.List => $"list, each item a {Noun(field)}",
            FieldForm.Records => "list of records",
            _ => "decision",
        };

    private static string Noun(Datum datum) =>
        datum.Kind switch
        {
            DatumKind.Number => "number",
            DatumKind.Whole => "whole number",
            DatumKind.Flag => "flag",
            DatumKind.Word => "word",
            DatumKind.Device => "device's index",
            _ => "ap's index",
        };

    private static string Meaning(Datum datum) =>
        datum.Meaning
        + (
            datum.Words.Length > 0
                ? $" It {(datum.IsIndex ? "may also be" : "is one of")} {string.Join(", ", datum.Words.Select(word => $"`{word}`"))}."
                : ""
        )
        + (datum.IsOptional ? " It may be missing." : "")
        + (datum.MayBeUnlimited ? " It may be unlimited." : "");
}
