using System.Text.Json;

namespace Wpmec.Plugins.External;

public enum Transport
{
    Streams,
    Socket,
}

public sealed record ExternalOptions
{
    [Option("command", "The program and its arguments, as a list. It runs in the folder of the scenario, never through a shell.")]
    public required ExternalCommand Command { get; init; }

    [Option("parameters", "Keys and values that the program receives at the start. They can be swept. Numbers take no units.")]
    public JsonElement? Parameters { get; init; }

    [Option("transport", "streams: its standard input and output. socket: a loopback socket, which leaves those alone, as MATLAB needs.")]
    public Transport Transport { get; init; }

    [Option("timeout", "The longest wait for one answer.", Unit = Unit.Seconds, Above = 0, MayBeUnlimited = true)]
    public double TimeoutSeconds { get; init; } = 60;

    [Option("depends_on", "All the files that the program reads unobserved. Stored runs are reused while they stay the same.")]
    public IReadOnlyList<DataFile> DependsOn { get; init; } = [];
}
