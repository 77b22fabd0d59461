namespace Wpmec.Sim.Scenarios;

/// <summary>One <c>mobility</c> of a scenario, and the groups that it moves.</summary>
/// <param name="Options">How they move.</param>
/// <param name="Group">The group whose own it is; null for the channel's, which moves all groups without one.</param>
internal sealed record Movers(MobilityOptions Options, int? Group)
{
    /// <summary>Where it stands in the scenario.</summary>
    public string[] Key => Group is null ? ["channel", "mobility"] : ["devices", $"{Group}", "mobility"];

    /// <summary>The option by which a channel says that it follows moving devices, or null.</summary>
    public static OptionInfo? OptionOf(ModelChoice? channel) =>
        channel?.Model.Options.FirstOrDefault(option => option.Type == typeof(MobilityOptions));

    public static IEnumerable<Movers> Of(RunSettings settings)
    {
        if (OptionOf(settings.Channel)?.ValueIn(settings.Channel.Options) is MobilityOptions common)
        {
            yield return new Movers(common, null);
        }

        foreach (var (index, group) in settings.Devices.Index().Where(group => group.Item.Mobility is not null))
        {
            yield return new Movers(group.Mobility!, index);
        }
    }

    /// <summary>The network's indexes of its devices.</summary>
    public int[] DevicesIn(RunSettings settings) =>
        [
            .. settings
                .Devices.SelectMany(
                    (group, index) => Enumerable.Repeat(Group is null ? group.Mobility is null : Group == index, ((IGroup)group).Size)
                )
                .Index()
                .Where(device => device.Item)
                .Select(device => device.Index),
        ];
}
