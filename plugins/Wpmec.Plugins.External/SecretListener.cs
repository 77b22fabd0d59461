using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Wpmec.Plugins.External;

/// <summary>A loopback port for the one caller whose first line is the secret. Other users of the machine can reach the port too.</summary>
internal sealed class SecretListener : IDisposable
{
    private const int MostCallers = 16;

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly OrderedDictionary<Socket, List<byte>> callers = [];

    public SecretListener()
    {
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        listener.Listen();
    }

    public int Port => ((IPEndPoint)listener.LocalEndPoint!).Port;

    public string Secret { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Waits for something to happen, and returns the connection once the secret has come. A silent caller holds up no other.</summary>
    public Socket? TryAccept(TimeSpan patience)
    {
        List<Socket> ready = [.. callers.Keys, listener];
        Socket.Select(ready, null, null, patience);
        foreach (var caller in ready.Where(callers.ContainsKey))
        {
            if (Hear(caller) is not { } isRight)
            {
                continue;
            }

            callers.Remove(caller);
            if (isRight)
            {
                caller.NoDelay = true;
                return caller;
            }

            caller.Dispose();
        }

        if (ready.Contains(listener))
        {
            callers.Add(listener.Accept(), []);
        }

        if (callers.Count > MostCallers)
        {
            callers.GetAt(0).Key.Dispose();
            callers.RemoveAt(0);
        }

        return null;
    }

    public void Dispose()
    {
        callers.Keys.ToList().ForEach(caller => caller.Dispose());
        listener.Dispose();
    }

    /// <summary>Takes one byte, so as never to read past the line. Returns whether the line is the secret, or null before its end.</summary>
    private bool? Hear(Socket caller)
    {
        var (line, next) = (callers[caller], new byte[1]);
        if (caller.Receive(next, SocketFlags.None, out _) == 0 || line.Count > Secret.Length + 1)
        {
            return false;
        }

        line.Add(next[0]);
        return next[0] == '\n'
            ? CryptographicOperations.FixedTimeEquals(line.ToArray().AsSpan().TrimEnd("\r\n"u8), Encoding.ASCII.GetBytes(Secret))
            : null;
    }
}
