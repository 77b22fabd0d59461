using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace Wpmec.Sim.Input;

/// <summary>
/// HDF5, which is also inside MAT-files of version 7.3. Only this class names PureHDF, so it loads only for such a file.
/// MATLAB and Octave store a matrix with its axes reversed, and mark it, so that it comes out here as they show it.
/// </summary>
internal sealed class Hdf5File(WatchedStream stream)
{
    private const int MostObjects = 10_000;
    private const int DeepestNesting = 32;
    private const string NotNumbers = "is a cell array, text, a table or an object; save the numbers as a matrix of their own";
    private const string Elsewhere = "has no numbers in this file; name the file that holds them";

    private readonly List<Variable> variables = [];
    private int objects;

    /// <summary>A variable in a group or a struct is named by its path.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<Variable> List(Stream file) =>
        Guarded(() =>
        {
            var stream = new WatchedStream(file);
            var hdf = new Hdf5File(stream);
            hdf.Visit(H5File.Open(stream, leaveOpen: true), "", depth: 0);
            return hdf.variables;
        });

    private static T Guarded<T>(Func<T> read) => FileFormats.Guarded("the HDF5 is damaged, or stored in a way that is not read", read);

    private static string? ClassOf(IH5Object item) =>
        item.AttributeExists("MATLAB_class") ? item.Attribute("MATLAB_class").Read<string>() : null;

    private static string? ProblemOf(NativeDataset data) =>
        data.AttributeExists("MATLAB_empty") || data.AttributeExists("OCTAVE_EMPTY_MATRIX") || data.Space.Type == H5DataspaceType.Null
            ? "is empty"
        : !NumbersOf(data).IsKnown
        || ClassOf(data)
            is not (
                null
                or "double"
                or "single"
                or "logical"
                or "int8"
                or "int16"
                or "int32"
                or "int64"
                or "uint8"
                or "uint16"
                or "uint32"
                or "uint64"
            )
            ? NotNumbers
        : data.AttributeExists("scale_factor") || data.AttributeExists("add_offset")
            ? "is packed with a scale_factor or an add_offset; save it unpacked"
        : data.Layout.Class == H5DataLayoutClass.VirtualStorage ? Elsewhere
        : PartOf(data) is null ? null
        : data.Type.Compound.Members.All(part => IsLittleEndian(part.Type)) ? BinaryNumbers.Complex
        : "is big-endian; save it with dtype=complex";

    /// <summary>The type of both parts of a complex number, or null if the data are not complex.</summary>
    private static IH5DataType? PartOf(NativeDataset data) =>
        data.Type.Class == H5DataTypeClass.Compound
        && data.Type.Compound.Members is [{ Name: "r" or "real", Offset: 0 } real, { Name: "i" or "imag" } imaginary]
        && NumbersOf(real.Type) == NumbersOf(imaginary.Type)
        && data.Type.Size == 2 * real.Type.Size
            ? real.Type
            : null;

    /// <summary>PureHDF refuses big-endian numbers, but not as the parts of a complex one, and it keeps their byte order to itself.</summary>
    private static bool IsLittleEndian(IH5DataType type)
    {
        var message = type.GetType().GetField("_dataType", BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(type);
        return Property(Property(message, "BitField"), "ByteOrder")?.ToString() == "LittleEndian";

        static object? Property(object? owner, string name) => owner?.GetType().GetProperty(name)?.GetValue(owner);
    }

    private static BinaryNumbers NumbersOf(NativeDataset data) => NumbersOf(PartOf(data) ?? data.Type);

    private static BinaryNumbers NumbersOf(IH5DataType type) =>
        new(
            type.Class switch
            {
                H5DataTypeClass.FloatingPoint => 'f',
                H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? 'i' : 'u',
                _ => 'V',
            },
            type.Size,
            IsBigEndian: false
        );

    private static double[] Values<T>(NativeDataset data)
        where T : unmanaged, INumber<T>
    {
        // With a smaller cache, a chunk would be unpacked again for each row that crosses it.
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(int.MaxValue, ulong.MaxValue));
        var values = PartOf(data) is null
            ? data.Read<T[]>(access)
            : MemoryMarshal.Cast<Parts<T>, T>(data.Read<Parts<T>[]>(access)).ToArray();
        return values as double[] ?? Array.ConvertAll(values, double.CreateChecked);
    }

    private void Visit(IH5Group group, string path, int depth)
    {
        foreach (var child in group.Children().Where(child => child.Name is not ("#refs#" or "#subsystem#")))
        {
            if (++objects > MostObjects || depth > DeepestNesting)
            {
                throw new InvalidDataException($"it has more than {MostObjects} variables or {DeepestNesting} levels, the limits");
            }

            var name = path + child.Name;
            switch (child)
            {
                case NativeDataset data:
                    Add(name, data, isReversed: ClassOf(data) is not null);
                    break;
                case IH5Group octave when octave.AttributeExists("OCTAVE_NEW_FORMAT"):
                    var type = octave.Dataset("type").Read<string>();
                    if (
                        (type.EndsWith("matrix", StringComparison.Ordinal) || type.EndsWith("scalar", StringComparison.Ordinal))
                        && octave.Get("value") is NativeDataset value
                    )
                    {
                        Add(name, value, isReversed: true);
                    }
                    else
                    {
                        Refuse(name, $"is Octave's {Errors.Quote(type)}; save it as a full matrix of its own, or with -v7");
                    }

                    break;
                case IH5Group sparse when sparse.AttributeExists("MATLAB_sparse"):
                    Refuse(name, MatFile.Sparse);
                    break;
                case IH5Group inner when ClassOf(inner) is null or "struct" && !inner.AttributeExists("pandas_type"):
                    Visit(inner, name + (ClassOf(inner) is null ? '/' : '.'), depth + 1);
                    break;
                default:
                    Refuse(name, child is IH5UnresolvedLink ? Elsewhere : NotNumbers);
                    break;
            }
        }
    }

    private void Refuse(string name, string problem) =>
        variables.Add(new Variable(name, [], problem, () => throw new InvalidDataException(problem)));

    private void Add(string name, NativeDataset data, bool isReversed)
    {
        var sizes = data.Space.Dimensions.Select(size => (long)Math.Min(size, long.MaxValue));
        long[] shape = [.. isReversed ? sizes.Reverse() : sizes];
        variables.Add(new Variable(name, shape, ProblemOf(data), () => new Matrix(shape, Guarded(() => Read(name, data)), isReversed)));
    }

    private double[] Read(string name, NativeDataset data)
    {
        // Chunks are unpacked whole, however little of them the matrix fills.
        var chunks = data.Layout.Class == H5DataLayoutClass.Chunked ? data.Layout.Chunks : [];
        if (
            chunks.Zip(data.Space.Dimensions, (chunk, size) => Math.Ceiling((double)size / chunk) * chunk).Aggregate(1.0, (a, b) => a * b)
            > 2.0 * Matrix.MostValues
        )
        {
            throw new InvalidDataException($"the chunks of {Errors.Quote(name)} hold more than {2 * Matrix.MostValues} numbers, the limit");
        }

        var readsBefore = stream.Reads;
        var values = NumbersOf(data) switch
        {
            ('f', 8, _) => Values<double>(data),
            ('f', 4, _) => Values<float>(data),
            ('f', _, _) => Values<Half>(data),
            ('i', 8, _) => Values<long>(data),
            ('i', 4, _) => Values<int>(data),
            ('i', 2, _) => Values<short>(data),
            ('i', _, _) => Values<sbyte>(data),
            (_, 8, _) => Values<ulong>(data),
            (_, 4, _) => Values<uint>(data),
            (_, 2, _) => Values<ushort>(data),
            _ => Values<byte>(data),
        };

        // Numbers behind a link to another file could change without the stored results noticing.
        return stream.Reads > readsBefore || data.Layout.Class == H5DataLayoutClass.Compact
            ? values
            : throw new InvalidDataException($"{Errors.Quote(name)} {Elsewhere}");
    }

    private readonly record struct Parts<T>(T Real, T Imaginary);
}
