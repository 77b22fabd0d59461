using System.Collections;
using System.Globalization;
using System.Text.Json;

namespace Wpmec.Sim.Scenarios;

/// <summary>The reverse of binding: settings as nodes, with every default filled in and every number in SI units.</summary>
/// <param name="describeOutside">Gives the node for a data file or a command.</param>
internal sealed class Describer(Func<object, Node> describeOutside)
{
    /// <summary>Describes files and commands by where they are.</summary>
    public static readonly Describer ByPath = new(value =>
        value is DataFile file ? Text(file.Path) : NamedFiles.LongForm((ExternalCommand)value)
    );

    public static Scalar Text(string text) => new(Node.Nowhere, text, isQuoted: true);

    public Node Describe(object? value) =>
        value switch
        {
            null => Plain("null"),
            Node node => node,
            string text => Text(text),
            bool flag => Plain(flag ? "true" : "false"),
            double number => Plain(double.IsPositiveInfinity(number) ? "unlimited" : Quantity.Format(number)),
            int or long => Plain(Convert.ToString(value, CultureInfo.InvariantCulture)!),
            Enum => Plain(OptionInfo.Word(value)),
            Position position => new Sequence(Node.Nowhere, [Describe(position.X), Describe(position.Y)]),
            RandomValue { Law: null } constant => Describe(constant.Mean),
            RandomValue random => new Mapping(Node.Nowhere, []).With(
                random.Law!,
                random.Law == RandomValue.Exponential ? Describe(random.Mean) : Describe(random.Numbers)
            ),
            FilePositions positions => Describe(positions.Source),
            JsonElement json => FreeForm.Describe(json),
            DataFile or ExternalCommand => describeOutside(value),
            ModelChoice choice => new Mapping(
                Node.Nowhere,
                [
                    new Entry("type", Node.Nowhere, Text(choice.Model.Name)),
                    .. Entries(choice.Options),
                    .. Entries(choice.Common).Where(added => !OptionInfo.Of(choice.Model.OptionsType).Any(own => own.Key.Is(added.Key))),
                ]
            ),
            IReadOnlyList<IGroup> and [var group] => Describe(group),
            IEnumerable items => new Sequence(Node.Nowhere, [.. items.Cast<object>().Select(Describe)]),
            IGroup { Positions: not null } => new Mapping(Node.Nowhere, [.. Entries(value).Where(entry => entry.Key != "count")]),
            _ => new Mapping(Node.Nowhere, [.. Entries(value)]),
        };

    private static Scalar Plain(string text) => new(Node.Nowhere, text);

    private IEnumerable<Entry> Entries(object? record) =>
        from option in record is null ? [] : OptionInfo.Of(record.GetType())
        let value = option.ValueIn(record!)
        where value is not null
        select new Entry(option.Key, Node.Nowhere, Describe(value));
}
