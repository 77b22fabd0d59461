namespace Wpmec.Sim;

/// <summary>What can wake a scheduler within a slot.</summary>
[Flags]
public enum WakeCauses
{
    /// <summary>Nothing: the regular call at the start of a slot.</summary>
    None = 0,

    /// <summary>A task arrives.</summary>
    Arrival = 1,

    /// <summary>The last bit that a radio had to send of a task is in.</summary>
    Sent = 2,

    /// <summary>A task is completed.</summary>
    Done = 4,

    /// <summary>A task is dropped at its deadline.</summary>
    Drop = 8,

    /// <summary>The channel is drawn again.</summary>
    Channel = 16,

    /// <summary>A battery fills.</summary>
    Full = 32,

    /// <summary>A device goes off.</summary>
    Off = 64,

    /// <summary>A device comes on again.</summary>
    On = 128,

    /// <summary>The time in <see cref="Decision.WakeAtSeconds"/> has come.</summary>
    Time = 256,
}
