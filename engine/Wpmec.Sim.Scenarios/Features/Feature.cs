using System.Collections.Concurrent;

namespace Wpmec.Sim.Scenarios;

/// <summary>
/// A feature is a key that has left its default, named like <c>timing.switch_time</c> or, for a choice of words, <c>network.access=noma</c>.
/// The names come from the declared options, so a new key is a feature without anyone saying so.
/// </summary>
internal static class Feature
{
    /// <summary>The one model that asks something of a scheduler.</summary>
    public const string OnDemand = "arrivals=on-demand";

    private static readonly ConcurrentDictionary<Type, object> Defaults = new();

    /// <summary>Those of a run, but for its models' own options.</summary>
    public static IEnumerable<string> UsedBy(RunSettings settings)
    {
        // A second source that no access point can be changes nothing.
        var sources = Math.Min(settings.Network.WptSources, settings.AccessPoints.Sum(group => ((IGroup)group).Size));
        var arrivals = settings
            .Devices.Where(group => ((IGroup)group).Size > 0)
            .Select(group => group.Arrivals ?? settings.Arrivals)
            .OfType<ModelChoice>();
        return UsedIn(settings with { Network = settings.Network with { WptSources = sources } })
            .Concat(arrivals.SelectMany(choice => UsedIn(choice.Common!, "arrivals.").Concat(choice.Model.IsOnDemand ? [OnDemand] : [])))
            .Distinct();
    }

    /// <summary>Those of a record of options.</summary>
    public static IEnumerable<string> UsedIn(object record, string prefix = "")
    {
        var defaults = Defaults.GetOrAdd(record.GetType(), type => Activator.CreateInstance(type)!);
        foreach (var option in OptionInfo.Of(record.GetType()).Where(option => ItemType(option) != typeof(ModelChoice)))
        {
            var (name, value) = (prefix + option.Key, option.ValueIn(record));
            if (value is null || value.Equals(option.ValueIn(defaults)))
            {
                continue;
            }

            var items = (OptionInfo.ItemType(option.Type) is null ? [value] : ((System.Collections.IEnumerable)value).Cast<object>());
            var type = ItemType(option);
            IEnumerable<string> own = IsNamedItself(option, defaults) ? [name] : [];
            var inner =
                type.IsEnum ? items.Select(item => $"{name}={OptionInfo.Word(item)}")
                : HasKeys(type) ? items.Where(item => item is not IGroup { Size: 0 }).SelectMany(item => UsedIn(item, name + "."))
                : [];
            foreach (var feature in own.Concat(inner))
            {
                yield return feature;
            }
        }
    }

    /// <summary>All that a record of options can have.</summary>
    public static IEnumerable<string> AllOf(Type record, string prefix = "")
    {
        var defaults = Activator.CreateInstance(record)!;
        return OptionInfo
            .Of(record)
            .Where(option => ItemType(option) != typeof(ModelChoice))
            .SelectMany(option =>
            {
                var (name, type) = (prefix + option.Key, ItemType(option));
                var inner =
                    type.IsEnum
                        ? Enum.GetValues(type)
                            .Cast<object>()
                            .Except([option.ValueIn(defaults)])
                            .Select(item => $"{name}={OptionInfo.Word(item!)}")
                    : HasKeys(type) ? AllOf(type, name + ".")
                    : [];
                return IsNamedItself(option, defaults) ? inner.Prepend(name) : inner;
            });
    }

    /// <summary>A section that every scenario has is no feature, and a choice of words is named by its word.</summary>
    private static bool IsNamedItself(OptionInfo option, object defaults) =>
        HasKeys(ItemType(option))
            ? option.ValueIn(defaults) is null or System.Collections.ICollection { Count: 0 }
            : !ItemType(option).IsEnum;

    /// <summary>A source of data counts as one feature, however its table is read.</summary>
    private static bool HasKeys(Type type) => OptionInfo.IsRecord(type) && !type.IsAssignableTo(typeof(TableOptions));

    private static Type ItemType(OptionInfo option) => OptionInfo.ItemType(option.Type) ?? option.Type;
}
