using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>Vectors for several antennas, from files.</summary>
internal sealed class VectorTraceTests : DataSandbox
{
    private const string Header = "slot,device,ap,antenna,uplink_real,uplink_imaginary,downlink_real,downlink_imaginary\n";
    private const string Pair =
        "slots: 1\naccess_points: {count: 1, antennas: 2}\ndevices: {count: 1}\nchannel: {type: trace, file: h.csv}";
    private static readonly Complex[] Numbered = [.. Enumerable.Range(1, 90).Select(k => new Complex(k, -2 * k) / 1024)];

    [Test]
    public void What_Python_writes_is_read_or_refused_with_a_way_out()
    {
        WriteWithPython("write_vectors.py", "SciPy and h5py");
        var good = Directory.GetFiles(Folder, "good*").Select(Path.GetFileName).ToList();

        using var scope = Assert.EnterMultipleScope();
        Assert.That(good, Has.Count.EqualTo(10));
        good.ForEach(name => Assert.That(Vectors(Channel(name!)), Is.EqualTo((Numbered, Numbered)), name));
        Assert.That(
            Vectors(Channel("other.mat, variable: up, downlink_variable: down")),
            Is.EqualTo((Numbered, Array.ConvertAll(Numbered, Complex.Conjugate)))
        );
        Assert.That(
            Vectors(Network(3, 3) + "channel: {type: trace, file: other.mat, variable: odd}").Uplink,
            Is.EqualTo(Numbered.Where((_, k) => k % 30 < 3)),
            "Nine singles leave padding between the parts."
        );
        Assert.That(Warnings(Channel("other.mat, variable: loud")), Does.Contain("must include the path loss"));
        (string File, string Message)[] refusals =
        [
            ("other.mat, variable: real", "h.astype(complex)"),
            ("other.mat, variable: flat", "slot × device × access point × antenna"),
            ("other.mat, variable: gains", "several antennas need vectors"),
            ("other.mat, variable: short", "for 2 antennas, but access_points.antennas is 5"),
            ("other.mat, variable: turned", "2 access points × antennas, in that order"),
            ("other.mat, variable: holed", "slot 2, device 1, AP 0, antenna 4 is not a number"),
            ("other.mat, variable: up, downlink_variable: gains", "both vectors of one length"),
            ("good.mat, gain_unit: dB", "take no gain_unit"),
            ("big.h5", "is big-endian"),
        ];
        Array.ForEach(refusals, refusal => Assert.That(Refused(Channel(refusal.File)), Does.Contain(refusal.Message)));
    }

    [Test]
    public void What_Octave_writes_is_read()
    {
        const string Script =
            "h = permute(reshape(1:90, 3, 2, 5, 3), [4 1 2 3]) * (1 - 2i) / 1024; save -v6 6.mat h; save -v7 7.mat h; save -hdf5 5.mat h";
        Shell.Run(Needs.Program("octave-cli"), ["--norc", "--eval", Script], Folder).Succeeded();

        Assert.That(new[] { "5.mat", "6.mat", "7.mat" }.Select(name => Vectors(Channel(name)).Uplink), Is.All.EqualTo(Numbered));
    }

    [Test]
    public void A_table_may_be_in_any_order_and_count_from_1()
    {
        Write("h.csv", Header + "1,1,1,2,0.5,0.6,0.7,-0.1\n1,1,1,1,0.1,0.2,0.3,0.4");

        Assert.That(
            Vectors(Pair),
            Is.EqualTo((new Complex[] { new(0.1, 0.2), new(0.5, 0.6) }, new Complex[] { new(0.3, 0.4), new(0.7, -0.1) }))
        );
    }

    [TestCase(Header + "0,0,0,1,0,0,0,0", "slot 0, device 0, AP 0, antenna 0 is missing")]
    [TestCase(Header + "0,0,0,0,0,0,0,0\n0,0,0,1,0,0,0,0\n1,0,0,0,0,0,0,0", "slot 1, device 0, AP 0, antenna 1 is missing")]
    [TestCase(Header + "0,0,0,0,0,0,0,0\n0,0,0,0,0,0,0,0", "duplicate row")]
    [TestCase(Header + "0,0,0,0,0,0,0,0", "for 1 antenna, but")]
    [TestCase(Header + "0,0,0,0,0,1e200,0,0", "is too large")]
    [TestCase("slot,device,ap,antenna,uplink_real\n0,0,0,0,0", "uplink_imaginary")]
    [TestCase("slot,device,ap,gain\n0,0,0,1e-3", "several antennas need vectors")]
    public void A_faulty_table_is_refused(string table, string message)
    {
        Write("h.csv", table);

        Assert.That(Refused(Pair), Does.StartWith("h.csv:").And.Contain(message));
    }

    private static string Channel(string file) =>
        $"slots: 3\naccess_points: {{count: 2, antennas: 5}}\ndevices: {{count: 3}}\nchannel: {{type: trace, file: {file}}}";

    /// <summary>Every draw's amplitudes as a scheduler sees them, by antenna, access point and device.</summary>
    private (Complex[] Uplink, Complex[] Downlink) Vectors(string yaml)
    {
        List<Complex> uplink = [],
            downlink = [];
        Observe(yaml, (slot, _) =>
        {
            uplink.AddRange(slot.UplinkAmplitudes);
            downlink.AddRange(slot.DownlinkAmplitudes);
        });
        return ([.. uplink], [.. downlink]);
    }
}
