namespace Wpmec.Sim.Boundary;

/// <summary>What a scheduler decides. Each field is also an action of <c>decisions.csv</c>.</summary>
internal static class DecidedFields
{
    private static readonly Datum Power = new("power_w", "W", "The transmit power.") { RecordedAs = "power" };
    private static readonly Datum Duration = new("duration_s", "s", "The window's length; 0 is no window.") { RecordedAs = "duration" };

    public static readonly Field<Decision> CpuHertz = new("cpu_hz", "Hz", "The CPU's frequency through the whole compute time.")
    {
        Shape = [Dimension.Device],
        Action = "compute",
        RecordedAs = "frequency",
        Storage = decision => decision.Frequencies,
    };

    public static readonly Field<Decision>[] All =
    [
        new("wpt", "", "The windows in which access points broadcast energy.")
        {
            Form = FieldForm.Records,
            Columns = [new("ap", "", "The source.") { Kind = DatumKind.Ap }, Power, Duration],
            Get = (decision, numbers) =>
            {
                foreach (var window in decision.Wpt)
                {
                    numbers.AddRange(window.AccessPoint, window.Watts, window.Seconds);
                }
            },
            Set = (decision, window) => decision.TransferPower((int)window[0], window[1], window[2]),
        },
        CpuHertz,
        new("uploads", "", "The upload windows, in the order of their turns.")
        {
            Form = FieldForm.Records,
            Columns =
            [
                new("device", "", "The sender.") { Kind = DatumKind.Device },
                new("ap", "", "The receiver.") { Kind = DatumKind.Ap },
                Power,
                Duration,
                new("share", "", "Its share of the band under FDMA; by default an equal part of what is left.") { IsOptional = true },
            ],
            Action = "upload",
            Get = (decision, numbers) =>
            {
                foreach (var upload in decision.Uploads)
                {
                    numbers.AddRange(upload.Device, upload.AccessPoint, upload.Watts, upload.Seconds, upload.Share ?? double.NaN);
                }
            },
            Set = (decision, upload) =>
            {
                if (double.IsNaN(upload[4]))
                {
                    decision.Upload((int)upload[0], (int)upload[1], upload[2], upload[3]);
                }
                else
                {
                    decision.Upload((int)upload[0], (int)upload[1], upload[2], upload[3], upload[4]);
                }
            },
        },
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
    ];
}
