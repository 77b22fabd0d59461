namespace Wpmec.Sim.Tests;

/// <summary>Files as NumPy, SciPy, openpyxl and Octave write them.</summary>
internal sealed class BinaryFileTests : DataSandbox
{
    private static readonly double[] OneToTwentyFour = [.. Enumerable.Range(1, 24).Select(gain => (double)gain)];

    [Test]
    public void What_Python_writes_is_read_in_every_type_and_order_or_refused_with_a_way_out()
    {
        WriteWithPython("write_binary_files.py", "SciPy and openpyxl");
        var good = Directory.GetFiles(Folder, "good*").Select(Path.GetFileName).ToList();

        using var scope = Assert.EnterMultipleScope();
        Assert.That(good, Has.Count.EqualTo(62));
        good.ForEach(name => Assert.That(Gains(Channel(name!), isDownlink: true), Is.EqualTo(OneToTwentyFour), name));
        Assert.That(Gains(Channel("two.mat, variable: up, downlink_variable: down")), Is.EqualTo(OneToTwentyFour));
        Assert.That(
            Gains(Channel("two.mat, variable: up, downlink_variable: down"), isDownlink: true),
            Is.EqualTo(OneToTwentyFour.Select(gain => 2 * gain))
        );
        Assert.That(
            Gains(
                Network(2, 1, updates: 2)
                    + "channel: {type: trace, file: two.mat, variable: list, repeat: true, gain_unit: mW, transmit_power: 1 mW}"
            ),
            Is.EqualTo(new[] { 1, 2, 3, 1.0 }).Within(1e-12)
        );
        Assert.That(Arrivals(Network(2, 3) + "arrivals: {type: trace, file: two.mat, variable: flat}"), Is.EqualTo("1 2 3 7 8 9"));
        Assert.That(Arrivals(Network(1, 3) + "arrivals: {type: trace, file: nan.npy, missing: skip}"), Is.EqualTo("1 0 2"));
        Assert.That(Run(Network(1, 3) + "ambient: {type: trace, file: two.mat, variable: flat}")["ambient_j"], Is.EqualTo(6));
        Assert.That(
            Arrivals(Network(3, 1) + "arrivals: {type: log, file: log.xlsx, sheet: log, size_column: bits, missing: skip}"),
            Is.EqualTo("5 6 7")
        );
        Assert.That(
            Settings("devices: {positions: {file: two.mat, variable: points, columns: {x: 1, y: 2}}}").Devices[0].Positions,
            Is.EqualTo(new Position[] { new(3, 4), new(6, 8) })
        );
        (string File, string Message)[] refusals =
        [
            (
                "two.mat",
                "holds 'up' (4 × 3 × 2), 'down' (4 × 3 × 2), 'list' (1 × 3), 'points' (2 × 2), 'flat' (4 × 3); name one with variable"
            ),
            ("two.mat, variable: flat", "needs slots × 3 devices × 2 access points"),
            ("other.mat, variable: turned", "save it transposed"),
            ("other.mat, variable: complex", "squares of its magnitudes"),
            ("other.mat, variable: sparse", "save full"),
            ("other.mat, variable: struct", "a matrix of their own"),
            ("version4.mat", "'-v7'"),
            ("objects.npy", "never read"),
            ("pickle.npy", "never read"),
            ("log.xlsx", "the sheets 'Sheet', 'Log'; name one with sheet"),
        ];
        Array.ForEach(refusals, refusal => Assert.That(Refused(Channel(refusal.File)), Does.Contain(refusal.Message)));
        Assert.That(
            Refused(Network(2, 4, 3) + "channel: {type: trace, file: two.mat, variable: up}"),
            Does.Contain("put its axes in that order")
        );
        Assert.That(
            Refused(Network(1, 3) + "channel: {type: trace, file: nan.npy}"),
            Does.Contain("NaN at slot 0, device 1 is not a number")
        );
        Assert.That(
            Refused(Network(3, 1) + "arrivals: {type: log, file: log.xlsx, sheet: 2, size_column: bits}"),
            Does.StartWith("log.xlsx:3:1: bits")
        );
    }

    [Test]
    public void What_Octave_writes_is_read_or_refused_with_a_way_out()
    {
        const string Script =
            "h = permute(reshape(1:24, 3, 2, 4), [3 1 2]); s = single(h); c = {1}; "
            + "save -v6 6.mat h c; save -v7 7.mat c h; save -v7 s.mat s; save text.mat h; save -hdf5 hdf5.mat h; save -binary binary.mat h; "
            + "g = h; h = 0 * g; save -v7 late.mat h; h = g; save -v7 -append late.mat h";
        Shell.Run(Needs.Program("octave-cli"), ["--norc", "--eval", Script], Folder).Succeeded();

        Assert.That(
            new[] { "6.mat", "7.mat", "s.mat", "late.mat", "late.mat, variable: h", "hdf5.mat" }.Select(name => Gains(Channel(name))),
            Is.All.EqualTo(OneToTwentyFour)
        );
        Assert.That(new[] { "text.mat", "binary.mat" }.Select(name => Refused(Channel(name))), Is.All.Contains("'-v7'"));
    }

    [Test]
    public void HDF5_is_read_as_h5py_shows_it_and_version_7_3_as_MATLAB_does()
    {
        WriteWithPython("write_hdf5.py", "h5py");
        string[] good =
        [
            .. Directory.GetFiles(Folder, "good*").Select(Path.GetFileName)!,
            "v73.mat, variable: h",
            "v73.mat, variable: s.h",
            "good-f8.h5, variable: /run/h",
        ];
        Write("cut.mat", File.ReadAllBytes(PathOf("v73.mat"))[..1500]);
        (string File, string Message)[] refusals =
        [
            ("v73.mat", "'h' (4 × 3 × 2)"),
            ("v73.mat, variable: text", "a matrix of their own"),
            ("v73.mat, variable: complex", "squares of its magnitudes"),
            ("v73.mat, variable: sparse", "save full"),
            ("v73.mat, variable: empty", "is empty"),
            ("other.h5, variable: huge", "more than 100000000 numbers, the limit"),
            ("other.h5, variable: chunks", "the chunks of 'chunks' hold more than"),
            ("other.h5, variable: big_endian", "stored in a way that is not read"),
            ("other.h5, variable: packed", "save it unpacked"),
            ("other.h5, variable: h", "no numbers in this file"),
            ("circle.h5", "32 levels"),
            ("cut.mat", "cut.mat:1:1: cannot read the file"),
        ];

        using var scope = Assert.EnterMultipleScope();
        Assert.That(good, Has.Length.EqualTo(17));
        Array.ForEach(good, name => Assert.That(Gains(Channel(name)), Is.EqualTo(OneToTwentyFour), name));
        Array.ForEach(refusals, refusal => Assert.That(Refused(Channel(refusal.File)), Does.Contain(refusal.Message)));
    }

    [Test]
    public void A_sheet_is_read_as_its_number_formats_show_it()
    {
        WriteWithPython("write_sheets.py", "openpyxl");
        static string Log(string options, int slots = 3, string slot = "1 s") =>
            $"slots: {slots}\ntiming: {{slot: {slot}}}\ndevices: {{count: 1}}\narrivals: {{type: log, time_column: 1, size_column: size_bits, file: {options}}}";
        double Efficiency(string options) =>
            new RunBuilder(Settings($"harvester: {{type: curve, input_column: input_dbm, efficiency_column: 2, file: {options}}}"), 1)
                .Network.Devices[0]
                .Harvester.HarvestedWatts(0.01) / 0.01;
        var pandas = Log("pandas.xlsx", 6001, "10 ms").Replace("time_column: 1", "time_column: t");
        string[] curves = ["percent.xlsx", "percent.xlsx, efficiency_unit: 1%", "untitled.xlsx", "quoted.xlsx", "escaped.xlsx"];

        using var scope = Assert.EnterMultipleScope();
        Assert.That(Arrivals(Log("minutes.xlsx", 3000, "1 min")).Split(' '), Is.All.EqualTo("100"));
        Assert.That(
            new[] { "named.xlsx", "named.xlsx, time_unit: 1 d", "rounded.xlsx" }.Select(file => Arrivals(Log(file))),
            Is.All.EqualTo("1 2 3")
        );
        string[] nights =
        [
            Log("night.xlsx"),
            Log("night.xlsx, time_format: '%T'"),
            Log("night.xlsx").Replace("time_column: 1", "time_column: [day, t]"),
        ];
        Assert.That(nights.Select(Arrivals), Is.All.EqualTo("1 2 3"));
        Assert.That(nights.Select(Warnings), Is.All.Empty);
        Assert.That(Warnings(Log("rounded.xlsx")), Does.Contain("hides the fractions"));
        Assert.That(
            Arrivals(pandas).Split(' ').Index().Where(slot => slot.Item != "0"),
            Is.EqualTo(new[] { (0, "1"), (150, "2"), (6000, "3") })
        );
        Assert.That(Warnings(pandas), Does.Contain("pandas.xlsx:3:1: the times are read as days"));
        Assert.That(Warnings(pandas.Replace("xlsx", "xlsx, time_unit: 1 d")), Is.Empty);
        Assert.That(curves.Select(Efficiency), Is.All.EqualTo(0.45).Within(1e-12));
        Assert.That(Arrivals(Log("loads.xlsx, where: {load: 0.07}")), Is.EqualTo("1 0 3"));
        Assert.That(Arrivals(Log("loads.xlsx, where: {load: ['7%', 0.3333333333333333]}")), Is.EqualTo("1 2 3"));
    }

    [Test]
    public void A_percent_sign_in_a_text_table_is_read_too()
    {
        Write("r.csv", "input_dbm;efficiency (%)\n0;40,5 %\n10;45%");
        var network = new RunBuilder(Settings("harvester: {type: curve, file: r.csv, input_column: 1, efficiency_column: 2}"), 1).Network;

        Assert.That(network.Devices[0].Harvester.HarvestedWatts(1e-3), Is.EqualTo(0.405e-3).Within(1e-15));
    }

    [TestCase("0.45", "", true)]
    [TestCase("0.45", ", efficiency_unit: 1%", false)]
    [TestCase("0.45%", "", false)]
    [TestCase("45", "", false)]
    public void Shares_under_a_title_with_a_percent_sign_are_doubted(string cell, string option, bool isDoubted)
    {
        Write("r.csv", $"input_dbm,efficiency (%)\n0,0.4\n10,{cell}");
        var warnings = Warnings($"harvester: {{type: curve, file: r.csv, input_column: 1, efficiency_column: 2{option}}}");

        Assert.That(warnings.Contains("set efficiency_unit: 1 if they are shares"), Is.EqualTo(isDoubted));
    }

    private static string Channel(string file) => $"{Network(4, 3, 2)}channel: {{type: trace, file: {file}}}";
}
