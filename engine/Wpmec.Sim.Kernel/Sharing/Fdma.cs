namespace Wpmec.Sim.Kernel;

/// <summary>Each upload has a share of the band. Those that name none divide the rest equally.</summary>
internal sealed class Fdma(int accessPoints, Referee referee) : Access(referee)
{
    private readonly (double Given, int Unnamed)[] bands = new (double, int)[accessPoints];

    public override void Check(Span<UploadWindow> uploads)
    {
        Array.Clear(bands);
        foreach (var upload in uploads)
        {
            if (!(upload.Share >= 0))
            {
                throw Referee.Violation($"device {upload.Device}: the share of the band is {upload.Share}; it must be from 0 to 1");
            }

            bands[upload.AccessPoint].Given += upload.HasShare ? upload.Share : 0;
            bands[upload.AccessPoint].Unnamed += upload.HasShare ? 0 : 1;
        }

        foreach (ref var upload in uploads)
        {
            var (given, unnamed) = bands[upload.AccessPoint];
            if (given > 1 + Referee.Tolerance || (unnamed > 0 && given >= 1))
            {
                throw Overbooked(uploads.ToArray(), upload.AccessPoint);
            }

            upload = upload.HasShare ? upload : upload with { Share = (1 - given) / unnamed };
        }
    }

    private RunFailedException Overbooked(UploadWindow[] uploads, int accessPoint)
    {
        var (given, unnamed) = bands[accessPoint];
        var listed = uploads
            .Where(upload => upload.AccessPoint == accessPoint && upload.HasShare)
            .Take(12)
            .Select(upload => FormattableString.Invariant($"device {upload.Device} {upload.Share:G9}"));
        var rule = unnamed > 0 ? $"they must leave some of the band for the {unnamed} without a share" : "they must sum to at most 1";
        return Referee.Violation($"the shares on AP {accessPoint} sum to {given:G9} ({string.Join(", ", listed)}); {rule}");
    }
}
