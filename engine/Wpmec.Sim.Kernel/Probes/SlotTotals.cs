namespace Wpmec.Sim.Kernel;

/// <summary>One slot, summed over the network. The backlog and the battery are levels at its end.</summary>
internal struct SlotTotals
{
    /// <summary>The first source to send, or -1; and the most that sent at once.</summary>
    public int WptAccessPoint;
    public int WptSources;
    public double WptJoules;
    public double EdgeJoules;
    public double DownloadJoules;
    public double BackhaulJoules;
    public double CloudJoules;
    public double ChannelJoules;

    /// <summary>The delivered bits that were computed beyond a backhaul, and the cloud's part of that.</summary>
    public double ForwardedBits;
    public double CloudBits;
    public double ArrivedBits;
    public double LocalBits;
    public double OffloadedBits;
    public double DeliveredBits;
    public double BacklogBits;
    public double HarvestedJoules;
    public double SpentJoules;
    public double OverflowJoules;
    public double IdleJoules;
    public double UnpaidIdleJoules;
    public double BatteryJoules;
    public double AmbientJoules;

    /// <summary>Taken from queues that never empty, and not part of the arrived bits.</summary>
    public double SaturatedBits;
    public double DroppedBits;
    public double DroppedAtDeviceBits;
    public double ArrivedTasks;
    public double CompletedTasks;
    public double DroppedTasks;

    /// <summary>Those sent at a fixed rate.</summary>
    public double Packets;
    public double LostPackets;
    public double LostBits;

    /// <summary>Sent by backscatter, whether or not they were lost.</summary>
    public double ReflectedBits;

    /// <summary>Summed over the devices.</summary>
    public double OffSeconds;

    public readonly double AccessPointJoules => WptJoules + EdgeJoules + DownloadJoules + BackhaulJoules + CloudJoules + ChannelJoules;

    public void Add(in SlotTotals slot)
    {
        WptJoules += slot.WptJoules;
        EdgeJoules += slot.EdgeJoules;
        DownloadJoules += slot.DownloadJoules;
        BackhaulJoules += slot.BackhaulJoules;
        CloudJoules += slot.CloudJoules;
        ChannelJoules += slot.ChannelJoules;
        ForwardedBits += slot.ForwardedBits;
        CloudBits += slot.CloudBits;
        ArrivedBits += slot.ArrivedBits;
        LocalBits += slot.LocalBits;
        OffloadedBits += slot.OffloadedBits;
        DeliveredBits += slot.DeliveredBits;
        BacklogBits += slot.BacklogBits;
        HarvestedJoules += slot.HarvestedJoules;
        SpentJoules += slot.SpentJoules;
        OverflowJoules += slot.OverflowJoules;
        IdleJoules += slot.IdleJoules;
        UnpaidIdleJoules += slot.UnpaidIdleJoules;
        AmbientJoules += slot.AmbientJoules;
        SaturatedBits += slot.SaturatedBits;
        DroppedBits += slot.DroppedBits;
        ArrivedTasks += slot.ArrivedTasks;
        CompletedTasks += slot.CompletedTasks;
        DroppedTasks += slot.DroppedTasks;
        Packets += slot.Packets;
        LostPackets += slot.LostPackets;
        LostBits += slot.LostBits;
        ReflectedBits += slot.ReflectedBits;
        OffSeconds += slot.OffSeconds;
    }
}
