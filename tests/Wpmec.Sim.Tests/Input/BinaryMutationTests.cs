using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Tests;

/// <summary>Whatever is done to a binary file, reading it gives a result or an input error, in little memory.</summary>
internal sealed class BinaryMutationTests : DataSandbox
{
    private const int Trials = 400;
    private const string Sheet = "xl/worksheets/sheet1.xml";

    private static readonly byte[] Mat = File.ReadAllBytes(CasePath("gains-mat/h.mat"));
    private static readonly byte[] Npy = File.ReadAllBytes(CasePath("gains-npy/h.npy"));
    private static readonly byte[] Xlsx = File.ReadAllBytes(CasePath("gains-workbook/h.xlsx"));

    /// <summary>A checksum stops most changes to packed bytes, so they are also changed before they are packed.</summary>
    [Test]
    public void A_mutated_file_is_read_or_refused(
        [Values("mat", "packed mat", "in packed mat", "npy", "npz", "in npz", "xlsx", "in sheet", "in workbook")] string kind
    )
    {
        var (random, refused) = (new Random(kind.Sum(letter => letter)), 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var bytes = kind switch
            {
                "mat" => Mutated(Mat, random),
                "packed mat" => Mutated(Packed(Mat[128..]), random),
                "in packed mat" => Packed(Mutated(Mat[128..], random)),
                "npy" => Mutated(Npy, random),
                "npz" => Mutated(Zip([("h.npy", Npy)]), random),
                "in npz" => Zip([("h.npy", Mutated(Npy, random))]),
                "xlsx" => Mutated(Xlsx, random),
                _ => Workbook(kind == "in sheet" ? Sheet : "xl/workbook.xml", part => Mutated(part, random)),
            };
            refused += Problem(bytes) is null ? 0 : 1;
        }

        Assert.That(refused, Is.InRange(Trials / 10, Trials - 5), "The mutations should lead both ways.");
    }

    [TestCase("(3, 2), }", "(100000, 10000), }", "the limit")]
    [TestCase("(3, 2), }", "(10000, 10000), }", "ends too early")]
    [TestCase("(3, 2), }", "(2, 2), }", "more follows")]
    public void An_array_is_not_taken_at_its_word(string shape, string claimed, string message)
    {
        var bytes = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(Npy).Replace(shape.PadRight(claimed.Length), claimed));

        Assert.That(new[] { Problem(bytes), Problem(Zip([("h.npy", bytes)])) }, Is.All.Contains(message));
    }

    [TestCase(100_000, "the limit")]
    [TestCase(1_000, "damaged")]
    public void A_packed_matrix_is_not_taken_at_its_word(int columns, string message)
    {
        var element = Mat[128..];
        BitConverter.GetBytes(100_000).CopyTo(element, 32);
        BitConverter.GetBytes(columns).CopyTo(element, 36);

        Assert.That(Problem(Packed(element)), Does.Contain(message));
    }

    [Test]
    public void A_packed_matrix_with_a_wrong_checksum_is_refused()
    {
        var bytes = Packed(Mat[128..]);
        Assert.That(Problem(bytes), Is.Null);

        bytes[^1] ^= 1;
        Assert.That(Problem(bytes), Does.Contain("cannot read"));
    }

    [Test]
    public void An_archive_with_a_wrong_checksum_is_refused([Values("h.npy", Sheet)] string part)
    {
        var bytes = part == Sheet ? Xlsx.ToArray() : Zip([(part, Npy)]);
        Assert.That(Problem(bytes), Is.Null);

        // The checksum stands 30 bytes before the name in the archive's directory.
        bytes[bytes.AsSpan().LastIndexOf(Encoding.UTF8.GetBytes(part)) - 30] ^= 1;
        Assert.That(Problem(bytes), Does.Contain("is damaged"));
    }

    [Test]
    public void A_workbook_is_held_to_its_unpacked_size_even_if_it_understates_that()
    {
        var bomb = Workbook("xl/styles.xml", part => [.. Enumerable.Repeat((byte)' ', 100_000_000), .. part]);
        Assert.That(Problem(bomb), Does.Contain("the limits"));

        // The size stands 22 bytes before the name in the archive's directory.
        BitConverter.GetBytes(1000).CopyTo(bomb, bomb.AsSpan().LastIndexOf("xl/styles.xml"u8) - 22);
        Assert.That(Problem(bomb), Does.Contain("cannot read"));
    }

    [TestCase("r=\"E3\"", "r=\"ZZZZZZ3\"")]
    [TestCase("<row r=\"3\"", "<row r=\"2000000000\"")]
    public void A_cell_far_out_is_refused(string near, string far) =>
        Assert.That(
            Problem(Workbook(Sheet, part => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(part).Replace(near, far)))),
            Does.Contain("the limits")
        );

    private static byte[] Mutated(byte[] sample, Random random)
    {
        var bytes = sample.ToArray();
        for (var changes = random.Next(1, 3); changes > 0; changes--)
        {
            var at = random.Next(bytes.Length);
            bytes[at] = (byte)random.Pick(0, 1, 0x7F, 0xFF, '9', bytes[at] ^ (1 << random.Next(8)), bytes[at] + 1, random.Next(256));
        }

        return random.Next(10) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    /// <summary>A MAT-file with the first of some elements, compressed.</summary>
    private static byte[] Packed(byte[] elements)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            zlib.Write(elements.AsSpan(0, Math.Min(elements.Length, 8 + BitConverter.ToInt32(Mat, 132))));
        }

        return [.. Mat[..128], 15, 0, 0, 0, .. BitConverter.GetBytes((int)packed.Length), .. packed.ToArray()];
    }

    private static byte[] Zip(IEnumerable<(string Name, byte[] Bytes)> parts)
    {
        using var zipped = new MemoryStream();
        using (var zip = new ZipArchive(zipped, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in parts)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(bytes);
            }
        }

        return zipped.ToArray();
    }

    private static byte[] Workbook(string name, Func<byte[], byte[]> change)
    {
        using var zip = new ZipArchive(new MemoryStream(Xlsx));
        return Zip(
            zip.Entries.Select(entry =>
            {
                using var part = new BinaryReader(entry.Open());
                var bytes = part.ReadBytes((int)entry.Length);
                return (entry.FullName, entry.FullName == name ? change(bytes) : bytes);
            })
        );
    }

    /// <summary>Reads the file as a table, which goes through every value, and returns why it was refused.</summary>
    private string? Problem(byte[] bytes)
    {
        var file = new InputFile(Write("h.mat", bytes));
        var before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            var options = new TableOptions { Variable = file.Format() == FileFormat.Mat ? "h" : null };
            file.ReadOnce(0, () => file.ReadRows(options, "2").Select(row => row.Number("2")).ToList());
            return null;
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
        finally
        {
            Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(20e6));
        }
    }
}
