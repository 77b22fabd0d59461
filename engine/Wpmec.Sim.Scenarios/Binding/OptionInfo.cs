using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Wpmec.Sim.Scenarios;

/// <summary>Lets an option be written as a percentage of one that is declared before it.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class PercentOfAttribute(string property) : Attribute
{
    public string Property { get; } = property;
}

/// <summary>One declared option. Binding, help, the JSON Schema and the reference all read this.</summary>
/// <param name="property">Has the attribute.</param>
/// <param name="declared">The attribute.</param>
/// <param name="holder">For an inline option, the owner's property whose record has it.</param>
internal sealed class OptionInfo(PropertyInfo property, OptionAttribute declared, PropertyInfo? holder = null)
{
    private static readonly ConcurrentDictionary<Type, OptionInfo[]> Known = new();

    public PropertyInfo Property { get; } = property;

    public OptionAttribute Declared { get; } = declared;

    public string Key => Declared.Key;

    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsRequired { get; } = property.IsDefined(typeof(RequiredMemberAttribute));

    /// <summary>Whether it may also be written as a <see cref="PositionFile"/>.</summary>
    public bool TakesPositionFile => Property.DeclaringType!.IsAssignableTo(typeof(IGroup)) && Property.Name == nameof(IGroup.Positions);

    public object? Default => Property.GetValue(Activator.CreateInstance(Property.ReflectedType!));

    public bool IsNullable => new NullabilityInfoContext().Create(Property).WriteState == NullabilityState.Nullable;

    public static OptionInfo[] Of(Type record) => Known.GetOrAdd(record, type => [
                // Inherited options first, then each class's in the order of its source.
                .. type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .OrderBy(property => Depth(property.DeclaringType))
                    .ThenBy(property => property.MetadataToken)
                    .SelectMany(DeclaredBy),
            ]);

    /// <summary>The T of an <see cref="IReadOnlyList{T}"/> or T[], else null.</summary>
    public static Type? ItemType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>)
            ? type.GenericTypeArguments[0]
            : type.GetElementType();

    public static bool IsRecord(Type type) => type.IsClass && Of(type).Length > 0;

    /// <summary>How scenarios write an enum's member.</summary>
    public static string Word(object member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString()!);

    public static IEnumerable<string> Words(Type enumType) => Enum.GetNames(enumType).Select(Word);

    public object? ValueIn(object record) => Property.GetValue(holder?.GetValue(record) ?? record);

    public void Set(object record, object? value) => Property.SetValue(holder?.GetValue(record) ?? record, value);

    /// <summary>Why a value is out of range, or null.</summary>
    public string? Refuse(double value) =>
        value >= Declared.Min && value > Declared.Above && value <= Declared.Max
            ? null
            : $"{Show(value)} is out of range; it must be {Range()}";

    /// <summary>The allowed values in words; empty if any will do.</summary>
    public string Range()
    {
        var lower =
            double.IsFinite(Declared.Above) ? $"above {Show(Declared.Above)}"
            : double.IsFinite(Declared.Min) ? $"at least {Show(Declared.Min)}"
            : null;
        var upper = double.IsFinite(Declared.Max) ? $"at most {Show(Declared.Max)}" : null;
        return string.Join(" and ", new[] { lower, upper }.OfType<string>()) + (Declared.MayBeUnlimited ? ", or unlimited" : "");
    }

    private static IEnumerable<OptionInfo> DeclaredBy(PropertyInfo property) =>
        property.IsDefined(typeof(InlineOptionsAttribute))
            ? Of(property.PropertyType).Select(option => new OptionInfo(option.Property, option.Declared, property))
        : property.GetAccessors(nonPublic: false).Length > 0 && property.GetCustomAttribute<OptionAttribute>() is { } declared
            ? [new(property, declared)]
        : [];

    private static int Depth(Type? type) => type is null ? 0 : 1 + Depth(type.BaseType);

    private string Show(double value)
    {
        var number =
            Math.Abs(value) >= 1e9
                ? value.ToString("0.###############e0", System.Globalization.CultureInfo.InvariantCulture)
                : Quantity.Format(value);
        return value == 0 ? number : $"{number} {Units.Symbol(Declared.Unit)}".TrimEnd();
    }
}
