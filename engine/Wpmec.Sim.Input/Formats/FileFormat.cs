using System.IO.Compression;
using System.IO.Hashing;

namespace Wpmec.Sim.Input;

internal enum FileFormat
{
    Text,
    Workbook,
    Mat,
    Hdf5,
    Npy,
    Npz,
}

/// <summary>Tells a data file's format from its contents, and says how to save one that is not read.</summary>
internal static class FileFormats
{
    private const int MostZipEntries = 10_000;

    public static FileFormat Format(this DataFile file) => (FileFormat)file.ReadOnce<object>(nameof(Format), () => Detect(file));

    public static bool HoldsMatrices(this DataFile file) =>
        file.Format() is FileFormat.Mat or FileFormat.Hdf5 or FileFormat.Npy or FileFormat.Npz;

    // Excel keeps the files that it shows open for writing.
    public static FileStream OpenBytes(this DataFile file) => new(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    /// <summary>An entry never gives more bytes than its stated length, so limits on that length hold after decompression.</summary>
    public static ZipArchive OpenZip(this DataFile file)
    {
        var bytes = file.OpenBytes();
        try
        {
            var zip = new ZipArchive(bytes);
            return zip.Entries.Count <= MostZipEntries
                ? zip
                : throw file.Error($"the file has more than {MostZipEntries} parts, the limit");
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    /// <summary>The framework does not compare the checksum, and a changed bit may well give another valid number.</summary>
    public static void RefuseDamaged(this ZipArchiveEntry entry)
    {
        using var bytes = entry.Open();
        var checksum = new Crc32();
        checksum.Append(bytes);
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException($"its part {Errors.Quote(entry.FullName)} is damaged");
        }
    }

    /// <summary>A library throws whatever a damaged file leads it to.</summary>
    public static T Guarded<T>(string problem, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is not (InputException or InvalidDataException or OutOfMemoryException))
        {
            throw new InvalidDataException($"{problem}: {exception.GetBaseException().Message.ReplaceLineEndings(" ")}", exception);
        }
    }

    private static FileFormat Detect(DataFile file)
    {
        using var stream = file.OpenBytes();
        Span<byte> start = stackalloc byte[128];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        var isNamedMat = Path.GetExtension(file.Path).Is(".mat");
        const string SaveAsV7 = "in MATLAB or Octave, load it and write it again with save('name.mat', 'h', '-v7')";
        return start switch
        {
            [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => FileFormat.Npy,
            [(byte)'P', (byte)'K', 3, 4, ..] => DetectZipped(file),
            [.., 0, 1, (byte)'I', (byte)'M'] or [.., 1, 0, (byte)'M', (byte)'I'] when start.Length == 128 => FileFormat.Mat,
            [.., 0, 2, (byte)'I', (byte)'M'] or [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => FileFormat.Hdf5,
            _ when isNamedMat
                    && (
                        start is [_, _, 0, 0, ..] or [0, 0, ..]
                        || start.StartsWith("# Created by Octave"u8)
                        || start.StartsWith("Octave-1"u8)
                    ) => throw file.Error($"this is Octave's own format or a MAT-file of version 4, which is not read; {SaveAsV7}"),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw file.Error(
                "this is an .xls workbook or one with a password, which is not read; save it as .xlsx without a password, or as CSV"
            ),
            [0x80, >= 2 and <= 5, ..] => throw file.Error(
                "this is a Python pickle, which could run code and is never read; save the numbers with numpy.save or to_csv"
            ),
            _ => FileFormat.Text,
        };
    }

    private static FileFormat DetectZipped(DataFile file)
    {
        using var zip = file.OpenZip();
        return zip.GetEntry("xl/workbook.xml") is not null ? FileFormat.Workbook
            : zip.Entries.Any(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)) ? FileFormat.Npz
            : throw file.Error("this zip archive is neither an .xlsx workbook nor an .npz file; unpack it, or save it as .xlsx or CSV");
    }
}
