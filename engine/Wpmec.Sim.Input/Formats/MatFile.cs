using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Input;

/// <summary>
/// MAT-files of versions 5 to 7: after 128 bytes of header, one tagged element per variable, which may be compressed.
/// Only the chosen variable is unpacked beyond its name.
/// </summary>
internal sealed class MatFile(Stream file, bool isBigEndian)
{
    public const string Sparse = "is sparse; save full(…) of it";

    private const int HeaderBytes = 128;
    private const int MostVariables = 10_000;
    private const int LongestLabel = 1024;
    private const int MatrixElement = 14;
    private const int CompressedElement = 15;
    private const int OpaqueClass = 17;
    private const int ComplexFlag = 0x800;

    public static List<Variable> List(Stream file)
    {
        file.Position = HeaderBytes - 2;
        var mat = new MatFile(file, isBigEndian: file.ReadByte() == 'M');
        var variables = new List<Variable>();
        long position = HeaderBytes;
        while (position < file.Length)
        {
            var start = position;
            var variable = mat.AtElement(start, out position, mat.ReadHeader);
            variables.Add(variable with { Read = () => mat.AtElement(start, out _, stream => mat.ReadHeader(stream).Read()) });
            if (variables.Count > MostVariables)
            {
                throw new InvalidDataException($"it has more than {MostVariables} variables, the limit");
            }
        }

        // MATLAB keeps the insides of its objects in a variable without a name.
        return variables.FindAll(variable => variable.Name.Length > 0);
    }

    private static InvalidDataException Damaged() => new("the MAT-file is damaged");

    private T AtElement<T>(long position, out long next, Func<Stream, T> read)
    {
        file.Position = position;
        var (type, bytes) = (ReadWord(file), ReadWord(file));
        next = position + 8 + bytes <= file.Length ? position + 8 + bytes : throw new EndOfStreamException();
        if (type != CompressedElement)
        {
            return type == MatrixElement ? read(file) : throw Damaged();
        }

        using var unpacked = new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
        (type, _) = (ReadWord(unpacked), ReadWord(unpacked));
        return type == MatrixElement ? read(unpacked) : throw Damaged();
    }

    private Variable ReadHeader(Stream stream)
    {
        var flags = Words(ReadLabel(stream)) is [var first, _] ? first : throw Damaged();
        var arrayClass = flags & 0xFF;
        var shape = arrayClass == OpaqueClass ? [] : Words(ReadLabel(stream));
        var name = Encoding.UTF8.GetString(ReadLabel(stream));
        var problem = arrayClass switch
        {
            >= 6 and <= 15 => (flags & ComplexFlag) == 0 ? null : BinaryNumbers.Complex,
            5 => Sparse,
            _ => "is a struct, a cell array, text or an object; save the numbers as a matrix of their own",
        };
        return new Variable(name, shape, problem, () => ReadMatrix(stream, shape, isComplex: (flags & ComplexFlag) != 0));
    }

    /// <summary>All real parts come first, and then all imaginary ones.</summary>
    private Matrix ReadMatrix(Stream stream, long[] shape, bool isComplex)
    {
        var values = ReadValues(stream, shape, out var padding);
        if (isComplex)
        {
            stream.ReadExactly(new byte[padding]);
            var (real, imaginary) = (values, ReadValues(stream, shape, out _));
            values = new double[2 * real.Length];
            for (var k = 0; k < real.Length; k++)
            {
                (values[2 * k], values[2 * k + 1]) = (real[k], imaginary[k]);
            }
        }

        // Reading past the padding makes zlib compare its checksum.
        var rest = new byte[8];
        return stream is ZLibStream && stream.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false) == rest.Length
            ? throw Damaged()
            : new Matrix(shape, values, isColumnMajor: true);
    }

    /// <summary>Whatever its class, a matrix may be stored in any type that holds its values.</summary>
    private double[] ReadValues(Stream stream, long[] shape, out long padding)
    {
        (var type, var bytes, padding) = ReadTag(stream);
        var (kind, size) = type switch
        {
            >= 1 and <= 6 => (type % 2 == 1 ? 'i' : 'u', 1 << (int)((type - 1) / 2)),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw Damaged(),
        };
        return bytes == shape.Aggregate((long)size, (product, length) => product * length)
            ? new BinaryNumbers(kind, size, isBigEndian).Read(stream, shape)
            : throw Damaged();
    }

    private byte[] ReadLabel(Stream stream)
    {
        var (_, bytes, padding) = ReadTag(stream);
        var label = new byte[bytes <= LongestLabel ? bytes + padding : throw Damaged()];
        stream.ReadExactly(label);
        return label[..(int)bytes];
    }

    /// <summary>An element of up to four bytes has its type and length in one word.</summary>
    private (long Type, long Bytes, long Padding) ReadTag(Stream stream)
    {
        var word = ReadWord(stream);
        if (word >> 16 is > 0 and var few)
        {
            return few <= 4 ? (word & 0xFFFF, few, 4 - few) : throw Damaged();
        }

        var bytes = ReadWord(stream);
        return (word, bytes, -bytes & 7);
    }

    private long ReadWord(Stream stream)
    {
        var bytes = new byte[4];
        stream.ReadExactly(bytes);
        return Words(bytes)[0];
    }

    private long[] Words(byte[] bytes) =>
        bytes.Length % 4 == 0
            ? [.. bytes.Chunk(4).Select(word => (long)new BinaryNumbers('u', 4, isBigEndian).Decode(word))]
            : throw Damaged();
}
