using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>NumPy's .npy, versions 1 to 3, and .npz, which is a zip archive of those. The header is matched, never evaluated.</summary>
internal static partial class NumpyFile
{
    private const int LongestHeader = 1 << 16;

    /// <param name="open">The stream of an .npy file, or the archive of an .npz file.</param>
    public static List<Variable> List(IDisposable open) =>
        open is ZipArchive zip
            ? [.. from entry in zip.Entries where entry.FullName.EndsWith(".npy", StringComparison.Ordinal) select Describe(entry)]
            : [ReadHeader((Stream)open, "")];

    private static Variable Describe(ZipArchiveEntry entry)
    {
        using var head = entry.Open();
        return ReadHeader(head, entry.FullName[..^4]) with
        {
            Read = () =>
            {
                using var whole = entry.Open();
                var matrix = ReadHeader(whole, "").Read();
                entry.RefuseDamaged();
                return matrix;
            },
        };
    }

    private static Variable ReadHeader(Stream stream, string name)
    {
        var start = new byte[12];
        stream.ReadExactly(start, 0, 8);
        if (!start.AsSpan(1).StartsWith("NUMPY"u8) || start[6] is < 1 or > 3)
        {
            throw new InvalidDataException("an array is not in version 1, 2 or 3 of NumPy's format");
        }

        stream.ReadExactly(start, 8, start[6] == 1 ? 2 : 4);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        var bytes = new byte[length <= LongestHeader ? length : throw new InvalidDataException("an array's header is too long")];
        stream.ReadExactly(bytes);
        var header = Encoding.Latin1.GetString(bytes);
        var (type, order, sizes) = (Type().Match(header), Order().Match(header), Sizes().Match(header));
        if (!order.Success || !sizes.Success)
        {
            throw new InvalidDataException("an array's header is damaged");
        }

        long[] shape = [.. sizes.Groups[1].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture))];
        var kind = type.Success ? type.Groups[2].Value[0] : 'V';
        var (partKind, partBytes) = (kind, type.Groups[3].Value) switch
        {
            ('c', "8") => ('f', 4),
            ('c', "16") => ('f', 8),
            (_, var size) => (kind == 'b' ? 'u' : kind, size is [var digit] ? digit - '0' : 0),
        };
        var numbers = new BinaryNumbers(partKind, partBytes, type.Groups[1].Value == ">");
        var problem =
            numbers.IsKnown ? (kind == 'c' ? BinaryNumbers.Complex : null)
            : kind == 'c' ? "has complex numbers of extended precision; save it with dtype=complex"
            : kind == 'O' ? "holds pickled objects, which could run code and are never read; save it with dtype=float"
            : "does not hold plain numbers; save it with dtype=float";
        return new Variable(name, shape, problem, () =>
        {
            var values = numbers.Read(stream, kind == 'c' ? [.. shape, 2] : shape);
            return stream.ReadByte() < 0
                ? new Matrix(shape, values, isColumnMajor: order.Groups[1].Value == "True")
                : throw new InvalidDataException("more follows the array than its shape holds; save several arrays with numpy.savez");
        });
    }

    [GeneratedRegex("""['"]descr['"]: *['"]([<>|])([A-Za-z])([0-9]*)['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]: *(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]: *\((?:([0-9]{1,18})L?(?:, *|(?=\)))){0,64}\)""")]
    private static partial Regex Sizes();
}
