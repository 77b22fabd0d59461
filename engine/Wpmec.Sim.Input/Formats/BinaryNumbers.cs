using System.Runtime.InteropServices;

namespace Wpmec.Sim.Input;

/// <summary>A type of stored number.</summary>
/// <param name="Kind">f, i or u, as NumPy writes floats, integers and unsigned integers.</param>
/// <param name="Bytes">The size of one.</param>
/// <param name="IsBigEndian">The order of its bytes.</param>
internal readonly record struct BinaryNumbers(char Kind, int Bytes, bool IsBigEndian)
{
    public const string Complex = "is complex; save the power gains, which are the squares of its magnitudes";

    private const int BlockCount = 1 << 13;

    public bool IsKnown => (Kind, Bytes) is ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8);

    /// <summary>Memory is taken as the numbers really arrive, and not on a header's word.</summary>
    public double[] Read(Stream stream, long[] shape)
    {
        var count = (int)shape.Aggregate(1L, (product, size) => product * size);
        var (values, block) = (new double[Math.Min(count, BlockCount)], new byte[Math.Min(count, BlockCount) * Bytes]);
        var done = 0;
        while (done < count)
        {
            var next = Math.Min(count - done, BlockCount);
            stream.ReadExactly(block, 0, next * Bytes);
            if (done + next > values.Length)
            {
                Array.Resize(ref values, (int)Math.Min(count, 8L * values.Length));
            }

            for (var k = 0; k < next; k++)
            {
                values[done++] = Decode(block.AsSpan(k * Bytes, Bytes));
            }
        }

        return values;
    }

    /// <summary>May reorder the bytes.</summary>
    public double Decode(Span<byte> bytes)
    {
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            bytes.Reverse();
        }

        return (Kind, Bytes) switch
        {
            ('f', 8) => MemoryMarshal.Read<double>(bytes),
            ('f', 4) => MemoryMarshal.Read<float>(bytes),
            ('f', _) => (double)MemoryMarshal.Read<Half>(bytes),
            ('i', 8) => MemoryMarshal.Read<long>(bytes),
            ('i', 4) => MemoryMarshal.Read<int>(bytes),
            ('i', 2) => MemoryMarshal.Read<short>(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => MemoryMarshal.Read<ulong>(bytes),
            (_, 4) => MemoryMarshal.Read<uint>(bytes),
            (_, 2) => MemoryMarshal.Read<ushort>(bytes),
            _ => bytes[0],
        };
    }
}
