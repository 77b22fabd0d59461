namespace Wpmec.Sim.Tests;

/// <summary>Small files in the shapes in which data is published. The first line of each scenario gives the right value.</summary>
internal sealed class DataCaseTests : DataSandbox
{
    [TestCase("date-and-clock-columns", "ambient_j", 36_000)]
    [TestCase("hash-rows-dropped", "arrived_bits", 6400)]
    [TestCase("hold-last-ambient", "ambient_j", 0.01)]
    [TestCase("hold-last-gain", "harvested_j", 0.0005045)]
    [TestCase("legend-below-table", "ambient_j", 21_600)]
    [TestCase("preamble-no-header-weather", "ambient_j", 21_600)]
    [TestCase("rssi-without-sign", "harvested_j", 0.0011)]
    [TestCase("time-in-five-columns", "ambient_j", 691_200)]
    [TestCase("time-intervals", "ambient_j", 360)]
    [TestCase("gains-log-gaps", "harvested_j", 2.02906e-8, 3e-4)]
    [TestCase("gains-log-no-header", "harvested_j", 1.21359e-7, 5e-4)]
    [TestCase("gains-log-wide", "harvested_j", 1.99433e-6, 3e-4)]
    [TestCase("gains-mat", "harvested_j", 2.1e-5)]
    [TestCase("gains-npy", "harvested_j", 2.1e-5)]
    [TestCase("gains-workbook", "harvested_j", 5e-6)]
    [TestCase("log-empty-cell", "arrived_bits", 240)]
    [TestCase("log-mebibytes", "arrived_bits", 25_165_824)]
    [TestCase("log-more-users", "arrived_bits", 600)]
    [TestCase("log-no-header", "arrived_bits", 480)]
    [TestCase("log-numeric-ids", "arrived_bits", 300)]
    [TestCase("log-two-spellings", "arrived_bits", 300)]
    [TestCase("paths", "harvested_j", 1e-3 * (1 + 1 / 4.0 + 1 / 9.0))]
    [TestCase("positions-degrees", "harvested_j", 8.1e-8, 1)]
    [TestCase("rectifier-curve", "harvested_j", 4e-4)]
    [TestCase("solar", "ambient_j", 1.5e-3)]
    public void A_case_gives_its_value_and_so_does_its_effective_scenario(string name, string metric, double value, double percent = 1e-10)
    {
        var scenario = LoadCase(name);

        Assert.That(RunPlan.Of(scenario)[0].Execute(null, null, default)[metric], Is.EqualTo(value).Within(percent).Percent);
        Assert.That(RunPlan.Of(Load(scenario.EffectiveYaml))[0].Key, Is.EqualTo(RunPlan.Of(scenario)[0].Key));
    }

    [TestCase("log-compact-time", "slots=4", "set time_format: \"%Y%m%d%H%M%S\"")]
    [TestCase(
        "log-empty-cell",
        "arrivals.missing=null",
        "log.csv:3:3: length is empty; give a value; to leave such values out, set missing: skip"
    )]
    [TestCase("log-spreadsheet-days", "arrivals.length=null", "set time_unit: 1 d")]
    [TestCase("typical-year", "slots=4", "year.csv:4:1: this month is from another year")]
    [TestCase("log-more-users", "arrivals.fold=false", "fold: true")]
    [TestCase("rectifier-curve", "harvester.where=null", "pick one curve with where")]
    [TestCase("rectifier-curve", "harvester.where.frequency_mhz=900", "frequency_mhz has '868', '915'")]
    [TestCase("rectifier-curve", "harvester.efficiency_unit=null", "set efficiency_unit: 1%")]
    [TestCase("gains-log-wide", "channel.gain_unit=null", "set gain_unit to dB or dBm")]
    [TestCase(
        "gains-log-wide",
        "channel.gain_column=RSSI",
        "its columns are 'timestamp', 'temp', 'RSSI_01', 'RSSI_02'; name the right one with gain_column"
    )]
    [TestCase("gains-log-no-header", "channel.transmit_power=null", "give the transmit_power")]
    [TestCase("gains-log-no-header", "channel.time_column=null", "give columns by their numbers from 1, with time_column")]
    [TestCase("gains-log-gaps", "channel.time_format=null", "give its time_format")]
    [TestCase("solar", "ambient.power_unit=null", "say with power_unit what 1 means in 'roof'")]
    public void A_refusal_names_the_key_that_would_help(string name, string change, string advice) =>
        Assert.That(Assert.Throws<InputException>(() => LoadCase(name, change))!.Message, Does.Contain(advice));

    [TestCase("log-empty-cell", "log.csv:3:1: skipped 1 row with a missing value, of 3 rows")]
    [TestCase("log-spreadsheet-days", "set time_unit: 1 d")]
    [TestCase("hash-rows-dropped", "log.csv:3:1: lines that begin with # or % but have the shape of a row are read as rows (2 in all")]
    public void A_doubt_is_a_warning(string name, string warning) => Assert.That(LoadCase(name).Warnings.Single(), Does.Contain(warning));

    [TestCase("log-compact-time", "time_format='%Y%m%d%H%M%S'", "100 200 300 400 0 0")]
    [TestCase("log-spreadsheet-days", "time_unit=1 d", "100 0 200 0 0 300")]
    public void Dates_in_numbers_are_read_right_once_the_key_says_so(string name, string option, string bits) =>
        Assert.That(Arrivals(LoadCase(name, "slots=6", $"arrivals.{option}").EffectiveYaml), Is.EqualTo(bits));

    [Test]
    public void A_typical_year_is_read_once_the_key_says_so() =>
        Assert.That(Run(LoadCase("typical-year", "ambient.typical_year=true").EffectiveYaml)["ambient_j"], Is.EqualTo(36_000));

    /// <summary>As a process, since the program has no ICU and the tests do.</summary>
    [Test]
    public void Validate_says_how_it_read_each_file()
    {
        Write("log.csv", "time,place,bits,kind\n10,caf\u00E9,100,a\n11,cafe\u0301,-,a\n12,bar,7,b\n14,cafe\u0301,300,a\n");
        Write(
            "s.yaml",
            Network(5, 1) + "arrivals: {type: log, file: log.csv, device_column: place, size_column: bits, missing: skip, where: {kind: a}}"
        );

        Assert.That(
            Wpmec("validate", "s.yaml").Succeeded().Output.ReplaceLineEndings("\n"),
            Is.EqualTo(
                """
                s.yaml is valid: 1 run.
                  log.csv
                    2 rows from line 2, under the header in line 1; where left out 1 row; skipped 1 row with a missing value
                    bits: 100 to 300
                    time: 10 to 14, which is 4 s
                    1 device: 'café' is 0
                    2 requests of 400 bits in all, up to slot 4

                """
            )
        );
    }

    private static Scenario LoadCase(string name, params string[] overrides) =>
        ScenarioLoader.Load(CasePath($"{name}/scenario.yaml"), new LoadOptions { Overrides = overrides });
}
