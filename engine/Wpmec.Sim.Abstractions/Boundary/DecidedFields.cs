namespace Wpmec.Sim.Boundary;

/// <summary>What a scheduler decides. Each field is also an action of <c>decisions.csv</c>.</summary>
internal static class DecidedFields
{
    /// <summary>Only a start lets a trace have the same window twice.</summary>
    public static readonly Datum Start = new("start_s", "s", "When it opens, from the slot's start; by default it is packed.")
    {
        IsOptional = true,
        RecordedAs = "start",
    };

    public static readonly Field<Decision> CpuHertz = new("cpu_hz", "Hz", "The CPU's frequency for the rest of the slot.")
    {
        Shape = [Dimension.Device],
        Action = "compute",
        RecordedAs = "frequency",
        Storage = decision => decision.Frequencies,
    };

    private static readonly Datum Power = new("power_w", "W", "The transmit power.") { RecordedAs = "power" };
    private static readonly Datum Duration = new("duration_s", "s", "The window's length; 0 is no window.") { RecordedAs = "duration" };
    private static readonly Datum Frequency = new("cpu_hz", "Hz", "Its frequency.") { RecordedAs = "frequency" };
    private static readonly Datum Share = new("share", "", "Its share of the band under FDMA; by default an equal part of what is left.")
    {
        IsOptional = true,
    };

    private static readonly Datum Rate = new("rate_bps", "b/s", "A rate that it keeps whatever the channel does.")
    {
        IsOptional = true,
        RecordedAs = "rate",
    };
    private static readonly Datum Reflect = new(
        "reflect",
        "",
        "For backscatter, with a power of 0: the share of the WPT that it sends with."
    )
    {
        IsOptional = true,
    };
    private static readonly Datum Split = new("split", "", "The share of its power that is harvested; by default `power_split`.")
    {
        IsOptional = true,
    };

    public static readonly Field<Decision>[] All =
    [
        Windows(
            ("wpt", "wpt", "The windows in which access points broadcast energy."),
            decision => decision.WptWindows,
            new(Ap("The source."), one => one.AccessPoint, (one, value) => one with { AccessPoint = (int)value }),
            new(Power, one => one.Watts, (one, value) => one with { Watts = value }),
            new(Duration, one => one.Seconds, (one, value) => one with { Seconds = value }),
            new(Start, one => InSlot(one.StartSeconds), (one, value) => one with { StartSeconds = value })
        ),
        CpuHertz,
        Windows(
            ("uploads", "upload", "The upload windows, in the order of their turns."),
            decision => decision.UploadWindows,
            new(Device("The sender."), one => one.Device, (one, value) => one with { Device = (int)value }),
            new(Ap("The receiver."), one => one.AccessPoint, (one, value) => one with { AccessPoint = (int)value }),
            new(Power, one => one.Watts, (one, value) => one with { Watts = value }),
            new(Duration, one => one.Seconds, (one, value) => one with { Seconds = value }),
            new(Share, one => one.Share, (one, value) => one with { Share = value }),
            new(Start, one => InSlot(one.StartSeconds), (one, value) => one with { StartSeconds = value }),
            new(Rate, one => one.BitsPerSecond, (one, value) => one with { BitsPerSecond = value }),
            new(Reflect, one => one.Reflect, (one, value) => one with { Reflect = value })
        ),
        new("drops", "", "The devices that drop their oldest task, once for each time that they are named.")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Device,
            Action = "drop",
            RecordedAs = "device",
            MayRepeat = true,
            Get = (decision, numbers) =>
            {
                foreach (var device in decision.Drops)
                {
                    numbers.Add(device);
                }
            },
            Set = (decision, device) => decision.Drop((int)device[0]),
        },
        Windows(
            ("computes", "compute", "The CPU windows, for devices whose `cpu_hz` is 0."),
            decision => decision.ComputeWindows,
            new(Device("Whose CPU runs."), one => one.Device, (one, value) => one with { Device = (int)value }),
            new(Frequency, one => one.Hertz, (one, value) => one with { Hertz = value }),
            new(Duration, one => one.Seconds, (one, value) => one with { Seconds = value }),
            new(Start, one => InSlot(one.StartSeconds), (one, value) => one with { StartSeconds = value })
        ),
        Windows(
            ("downloads", "download", "The windows in which results go out, under `timing.downloads: scheduled`."),
            decision => decision.DownloadWindows,
            new(Device("The receiver."), one => one.Device, (one, value) => one with { Device = (int)value }),
            new(Ap("The sender."), one => one.AccessPoint, (one, value) => one with { AccessPoint = (int)value }),
            new(Power, one => one.Watts, (one, value) => one with { Watts = value }),
            new(Duration, one => one.Seconds, (one, value) => one with { Seconds = value }),
            new(Start, one => InSlot(one.StartSeconds), (one, value) => one with { StartSeconds = value }),
            new(Split, one => one.Split, (one, value) => one with { Split = value })
        ),
        new("wake_on", "", "The events on which the scheduler is to be called again within the slot.")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Word,
            Words = [.. Causes.Words.Where((_, place) => Causes.At(place) != WakeCauses.Time)],
            RecordedAs = "cause",
            Get = (decision, numbers) => Causes.AddPlaces(decision.WakeOn & ~WakeCauses.Time, numbers),
            Set = (decision, place) => decision.WakeOn |= Causes.At(place[0]),
        },
        new("wake_at_s", "s", "The time, from the slot's start, at which the scheduler is to be called again.")
        {
            IsOptional = true,
            RecordedAs = Start.RecordedAs,
            Get = (decision, numbers) => numbers.Add(InSlot(decision.WakeAtSeconds) ?? double.NaN),
            Set = (decision, at) => decision.WakeAtSeconds = double.IsNaN(at[0]) ? null : at[0],
        },
        new("samples", "", "The devices that take a fresh sample, under the arrivals `on-demand`.")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Device,
            Presence = Presence.WithSamples,
            Action = "sample",
            RecordedAs = "device",
            MayRepeat = true,
            Get = (decision, numbers) =>
            {
                foreach (var device in decision.Samples)
                {
                    numbers.Add(device);
                }
            },
            Set = (decision, device) => decision.Sample((int)device[0]),
        },
        .. TaskFields.Orders,
        VectorFields.Beams,
    ];

    private static Datum Device(string meaning) => new("device", "", meaning) { Kind = DatumKind.Device };

    private static Datum Ap(string meaning) => new("ap", "", meaning) { Kind = DatumKind.Ap };

    /// <summary>The kernel takes a time that is infinite, or a rounding below 0. A trace holds neither.</summary>
    private static double? InSlot(double? seconds) => seconds is { } given ? Math.Clamp(given, 0, double.MaxValue) : null;

    /// <summary>One of 0 s is no window, and so does not cross.</summary>
    private static Field<Decision> Windows<T>(
        (string Name, string Action, string Meaning) told,
        Func<Decision, IList<T>> listOf,
        params WindowColumn<T>[] columns
    )
        where T : struct
    {
        var duration = Array.FindIndex(columns, column => column.Datum == Duration);
        return new(told.Name, "", told.Meaning)
        {
            Form = FieldForm.Records,
            Columns = Array.ConvertAll(columns, column => column.Datum),
            Action = told.Action,
            MayRepeat = told.Name is "computes" or "downloads",
            Get = (decision, numbers) =>
            {
                var windows = listOf(decision);
                for (var k = 0; k < windows.Count; k++)
                {
                    var window = windows[k];
                    foreach (var column in columns[duration].Get(window) == 0 ? [] : columns)
                    {
                        numbers.Add(column.Get(window) ?? double.NaN);
                    }
                }
            },
            Set = (decision, values) =>
            {
                if (values[duration] != 0)
                {
                    var window = default(T);
                    for (var k = 0; k < columns.Length; k++)
                    {
                        window = double.IsNaN(values[k]) && columns[k].Datum.IsOptional ? window : columns[k].With(window, values[k]);
                    }

                    listOf(decision).Add(window);
                }
            },
        };
    }
}
