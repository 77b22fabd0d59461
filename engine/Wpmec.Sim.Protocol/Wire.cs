using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Wpmec.Sim.Protocol;

/// <summary>The other side sent something that the protocol does not allow.</summary>
internal sealed class ProtocolException(string message) : Exception(message);

/// <summary>The code on the other side has raised an exception, which the message describes.</summary>
internal sealed class RaisedException(string message) : IOException(message);

internal enum FrameKind
{
    Json = 1,
    Slot = 2,
    Decision = 3,
    Raised = 4,
}

/// <summary>
/// Carries messages as JSON lines, or as binary frames: a kind and a length in bytes, both little-endian uint32, then the payload.
/// </summary>
/// <param name="read">Reads some bytes, and returns 0 at the end of the stream.</param>
/// <param name="write">Writes all the bytes.</param>
/// <param name="longestMessage">The limit on what is received, in bytes.</param>
internal sealed class Wire(Func<Memory<byte>, int> read, Action<ReadOnlyMemory<byte>> write, int longestMessage)
{
    public const int Version = 1;

    private const int HeaderBytes = 8;

    // A decision with far too many windows is still read, so that the kernel can say how many it may have.
    private const int LongestDecision = 1 << 27;

    private readonly ArrayBufferWriter<byte> outgoing = new();
    private byte[] incoming = new byte[1 << 14];
    private int start;
    private int end;

    public bool IsBinary { get; set; }

    /// <summary>Whether the other side may send the text of an exception in place of an answer. Only the Python package's host does.</summary>
    public bool MayRaise { get; init; }

    /// <summary>Null unless the other side has asked for it, and so speaks more than <see cref="Protocol1"/>.</summary>
    public FieldLayout? Layout { get; set; }

    /// <summary>The names and lengths of what each binary decision publishes, as the last message <c>publish</c> gave them.</summary>
    public List<(string Name, int Length)> Announced { get; } = [];

    /// <summary>Room for the numbers of a message that is being put together.</summary>
    public List<double> Scratch { get; } = [];

    /// <summary>The start of what was received, as text for an error.</summary>
    public static string Excerpt(ReadOnlySpan<byte> bytes) =>
        $"'{string.Concat(Encoding.UTF8.GetString(bytes[..Math.Min(bytes.Length, 80)]).Select(letter => char.IsControl(letter) ? '·' : letter))}'";

    public static JsonElement ParseObject(ReadOnlySpan<byte> payload)
    {
        try
        {
            if (
                JsonElement.Parse(
                    Encoding.UTF8.GetString(payload).TrimStart('\uFEFF'),
                    new JsonDocumentOptions { AllowDuplicateProperties = false }
                ) is
                { ValueKind: JsonValueKind.Object } message
            )
            {
                return message;
            }
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or ArgumentException)
        {
            // Reported below, with the text itself.
        }

        throw new ProtocolException(
            $"sent {Excerpt(payload)}, which is not a JSON object; anything but messages must go to standard error, and numbers must be finite"
        );
    }

    public void SendJson(string type, Action<Utf8JsonWriter>? writeFields = null)
    {
        Begin();
        using (var json = new Utf8JsonWriter(outgoing))
        {
            json.WriteStartObject();
            json.WriteString("type", type);
            writeFields?.Invoke(json);
            json.WriteEndObject();
        }

        outgoing.Write("\n"u8);
        Send(FrameKind.Json);
    }

    public void Begin()
    {
        outgoing.ResetWrittenCount();
        outgoing.Write(stackalloc byte[HeaderBytes]);
    }

    public void Append(params ReadOnlySpan<double> numbers) => outgoing.Write(MemoryMarshal.AsBytes(numbers));

    public void Send(FrameKind kind)
    {
        var message = MemoryMarshal.AsMemory(outgoing.WrittenMemory);
        BinaryPrimitives.WriteInt32LittleEndian(message.Span, (int)kind);
        BinaryPrimitives.WriteInt32LittleEndian(message.Span[4..], message.Length - HeaderBytes);
        write(IsBinary ? message : message[HeaderBytes..]);
    }

    /// <summary>The next message, which is valid until the one after is received.</summary>
    /// <exception cref="EndOfStreamException">The other side has closed its stream.</exception>
    public ReadOnlySpan<byte> Receive(out FrameKind kind)
    {
        if (!IsBinary)
        {
            kind = FrameKind.Json;
            return ReceiveLine();
        }

        var header = Take(HeaderBytes);
        kind = (FrameKind)BinaryPrimitives.ReadInt32LittleEndian(header);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
        if (kind == FrameKind.Raised && MayRaise && length <= longestMessage)
        {
            throw new RaisedException(Encoding.UTF8.GetString(Take((int)length)));
        }

        var longestDecision = Math.Max(longestMessage, LongestDecision);
        return (kind == FrameKind.Json && length <= longestMessage) || (kind == FrameKind.Decision && length <= longestDecision)
            ? Take((int)length)
            : throw new ProtocolException(
                $"sent a frame of kind {(uint)kind} and {length} bytes, starting {Excerpt(header)}; "
                    + $"a decision has kind {(int)FrameKind.Decision} and at most {longestDecision} bytes, so it cannot have millions of windows"
            );
    }

    private ReadOnlySpan<byte> ReceiveLine()
    {
        var (searched, skipped) = (0, 0);
        while (searched + skipped <= longestMessage)
        {
            var found = incoming.AsSpan(start + searched, end - start - searched).IndexOf((byte)'\n');
            if (found < 0)
            {
                searched = end - start;
                Fill();
                continue;
            }

            var line = Take(searched + found + 1);
            if (line.ContainsAnyExcept(" \t\r\n"u8))
            {
                return line.TrimEnd("\r\n"u8);
            }

            (searched, skipped) = (0, skipped + line.Length);
        }

        throw new ProtocolException(
            $"sent more than {longestMessage} bytes without a message; each is one line of JSON, and a decision that long has too many windows"
        );
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        while (end - start < count)
        {
            Fill();
        }

        start += count;
        return incoming.AsSpan(start - count, count);
    }

    private void Fill()
    {
        incoming.AsSpan(start, end - start).CopyTo(incoming);
        (start, end) = (0, end - start);
        if (end == incoming.Length)
        {
            Array.Resize(ref incoming, 2 * end);
        }

        end += read(incoming.AsMemory(end)) is > 0 and var count ? count : throw new EndOfStreamException();
    }
}
