namespace Wpmec.Sim.Tests;

/// <summary>Slots of 1 s, and short ways to see what a data file gave.</summary>
internal abstract class DataSandbox : Sandbox
{
    protected static string Network(int slots, int devices, int accessPoints = 1, int updates = 1) =>
        $"slots: {slots}\ntiming: {{slot: 1 s, channel_updates: {updates}}}\naccess_points: {{count: {accessPoints}}}\ndevices: {{count: {devices}}}\n";

    protected static string CasePath(string name) => Repository.PathOf($"tests/fixtures/data-cases/{name}");

    /// <summary>Every draw's gains in one direction, in turn.</summary>
    protected double[] Gains(string yaml, bool isDownlink = false)
    {
        var settings = Settings(yaml);
        var builder = new RunBuilder(settings, seed: 1);
        var (channel, pairs) = (builder.BuildChannel().Model, builder.Network.Devices.Count * builder.Network.AccessPoints.Count);
        var draws = (int)settings.Slots * settings.Timing.ChannelUpdates;
        var (uplink, downlink) = (new double[draws * pairs], new double[draws * pairs]);
        for (var draw = 0; draw < draws; draw++)
        {
            channel.Draw(draw, uplink.AsSpan(draw * pairs, pairs), downlink.AsSpan(draw * pairs, pairs));
        }

        return isDownlink ? downlink : uplink;
    }

    protected void WriteWithPython(string script, string modules)
    {
        var python = Needs.Python();
        var written = Shell.Run(python, [Repository.PathOf($"tests/fixtures/{script}")], Folder);
        Needs.Require(written.Error.Contains("ModuleNotFoundError") ? null : python, $"Python with {modules}");
        written.Succeeded();
    }

    protected string Arrivals(string yaml) => string.Join(' ', Observe(yaml, (_, _) => { }).Bits.SelectMany(slot => slot.Arrived));

    protected string Warnings(string yaml) => string.Join('\n', Load(yaml).Warnings);

    protected string Refused(string yaml) => Refusal(yaml).Single();
}
