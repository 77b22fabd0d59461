using System.Security.Cryptography;
using System.Text.Json;

namespace Wpmec.Reports;

/// <summary>
/// The printed tables, and how the figures name and scale each column, as JSON for the Python package.
/// That package therefore has no rules of its own for them. It is no part of the result format.
/// </summary>
internal static class Digest
{
    /// <summary>The tables that the command line prints.</summary>
    public static IEnumerable<TextTable> Tables(StudyResults results) =>
        new[]
        {
            results.Search is { } search ? SearchTable.Of(results, search) : null,
            results.Runs.Count > 0 ? SummaryTable.Of(results) : null,
        }.OfType<TextTable>();

    /// <summary>Keeps it in the store, which saves Python a start of this program.</summary>
    public static void Store(StudyResults results, string folder) =>
        Json.WriteObject(Path.Combine(Directory.CreateDirectory(Path.Combine(folder, ResultFolder.StoreName)).FullName, "digest"), json =>
            Write(json, results, folder)
        );

    public static void Write(Utf8JsonWriter json, StudyResults results, string folder)
    {
        // Tells a digest from one that an earlier study has left.
        json.WriteString("manifest", Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(folder, Manifest.FileName)))));
        Json.WriteList(json, "tables", Tables(results), table =>
        {
            json.WriteString("note", table.Note);
            Json.WriteList(json, "rows", table.ForTerminal(), row => Json.WriteTexts(json, "cells", row));
        });
        json.WriteString("y", new Subject(results).Metrics.First());
        Json.WriteList(json, "metrics", results.Metrics, metric =>
        {
            var estimates = results.Points.Select(point => point.Of(metric.Name)).ToList();
            Describe(metric.Name, Dimension.Of(metric, null), [.. estimates.Select(estimate => estimate.Mean).OfType<double>()]);
            json.WriteString("note", Words.Sentences([Coverage.OfSamples(estimates), .. Coverage.OfDevices(results, metric.Name)]));
        });
        Json.WriteList(json, "keys", results.ColumnAxes.Select(column => column.Axis), axis =>
        {
            // The tables have SI units where a figure keeps the decibels that were written.
            var numbers = axis.Labels.Select(Axis.Number).OfType<double>().ToList();
            Describe(StudyResults.ColumnName(axis), new Dimension(Labels.Title(axis), axis.Unit), numbers);
        });

        void Describe(string column, Dimension dimension, List<double> values)
        {
            json.WriteString("column", column);
            json.WriteString("title", dimension.Title);
            json.WriteString("unit", Amounts.Prefix(1, dimension.Unit).Unit);
            json.WriteBoolean("is_log", new Scale(dimension, values).IsLog);
        }
    }
}
