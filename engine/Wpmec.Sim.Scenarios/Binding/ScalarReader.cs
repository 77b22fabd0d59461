namespace Wpmec.Sim.Scenarios;

/// <summary>Reads single values. Every method throws <see cref="FormatException"/> with a message for the user.</summary>
internal static class ScalarReader
{
    public static bool CanRead(Type type) =>
        type.IsEnum
        || type == typeof(string)
        || type == typeof(bool)
        || type == typeof(double)
        || type == typeof(int)
        || type == typeof(long);

    public static Scalar AsScalar(Node node) =>
        node as Scalar
        ?? throw new FormatException(
            $"expected a single value, not {(node is Sequence ? "a list; to try several, use a sweep" : "a mapping")}"
        );

    public static object Read(Type type, OptionInfo option, string text)
    {
        if (type == typeof(string))
        {
            return text;
        }

        var word = text.Trim().ToLowerInvariant();
        if (type == typeof(bool))
        {
            return word is "true" or "yes" or "on"
                || (
                    word is "false" or "no" or "off" ? false : throw new FormatException($"{Errors.Quote(text)} is neither true nor false")
                );
        }

        if (type.IsEnum)
        {
            return Enum.GetValues(type).Cast<object>().FirstOrDefault(member => OptionInfo.Word(member) == word.Replace('-', '_'))
                ?? throw new FormatException($"unknown value {Errors.Quote(text)}; {Spelling.Suggest(word, OptionInfo.Words(type))}");
        }

        if (type == typeof(double))
        {
            var isUnlimited = option.Declared.MayBeUnlimited && word is "unlimited" or "inf" or ".inf" or "infinity";
            return isUnlimited ? double.PositiveInfinity : InRange(option, Quantity.Read(text).In(option.Declared.Unit));
        }

        var whole = Quantity.Read(text).Whole(option.Declared.Unit);
        InRange(option, whole);
        return type == typeof(long) ? whole
            : whole == (int)whole ? (object)(int)whole
            : throw new FormatException($"{Errors.Quote(text)} is too large");
    }

    private static double InRange(OptionInfo option, double value) =>
        option.Refuse(value) is { } reason ? throw new FormatException(reason + Hints.ForNumber(option.Declared.Unit, value)) : value;
}
