using System.IO.Compression;
using System.Text;

namespace Wpmec.Sim.Input;

/// <summary>The one place where bytes become text: gzip, UTF-8, UTF-16 or UTF-32, and Windows-1252.</summary>
internal static class TextFile
{
    private static readonly Encoding Utf8Or1252 = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new Windows1252Fallback()
    );

    public static TextReader Open(string path)
    {
        Span<byte> start = stackalloc byte[4];
        var isZipped = Peek(path, isZipped: false, start) is [0x1F, 0x8B, ..];
        var encoding = Peek(path, isZipped, start) switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Utf8Or1252,
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => Utf8Or1252,
        };
        var reader = new StreamReader(OpenBytes(path, isZipped), encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        while (reader.Peek() == '\uFEFF')
        {
            reader.Read();
        }

        return reader;
    }

    /// <summary>The whole text, or null if it is longer than the limit.</summary>
    public static string? ReadAtMost(string path, int characters)
    {
        using var reader = Open(path);
        var text = new StringBuilder();
        var block = new char[1 << 13];
        while (text.Length <= characters && reader.Read(block) is > 0 and var count)
        {
            text.Append(block, 0, count);
        }

        return text.Length <= characters ? text.ToString() : null;
    }

    public static bool IsReadFailure(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or InvalidDataException;

    private static Span<byte> Peek(string path, bool isZipped, Span<byte> start)
    {
        using var stream = OpenBytes(path, isZipped);
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private static Stream OpenBytes(string path, bool isZipped)
    {
        // Excel keeps the files that it shows open for writing.
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return isZipped ? Unzip(file) : file;
    }

    private static GZipStream Unzip(Stream file) => new(file, CompressionMode.Decompress);

    /// <summary>Reads the bytes that are not UTF-8 as Windows-1252, which needs no first pass over a large file.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

        private sealed class Buffer : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
