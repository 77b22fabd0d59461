using System.Runtime.InteropServices;

namespace Wpmec.Plugins.Priced;

/// <summary>A device's best upload on a link.</summary>
internal delegate Bid Bidding(int device, Link link);

/// <summary>How the uploads to one access point divide its band.</summary>
internal interface IBand
{
    /// <summary>Plans a group of uploads anew, whose last has just joined with the bid that it would make alone.</summary>
    /// <returns>False if there is no room for them all. Otherwise they are in the order of the decision.</returns>
    bool Divide(Slot slot, Span<Upload> group);
}

/// <summary>
/// Adds uploads to those of the matching, where an access point can take several at once. The devices try in the order of their bids,
/// and each joins the access point at which the slot's cost falls the most, after all there have bid again. So no slot costs more than under TDMA.
/// </summary>
internal sealed class SharedRadio(Network network, UsableGains gains, Bidding bidding, IBand band)
{
    private readonly int deviceCount = network.Devices.Count;
    private readonly List<Upload>[] groups = [.. network.AccessPoints.Select(_ => new List<Upload>())];
    private readonly bool[] isServed = new bool[network.Devices.Count];
    private readonly List<(double Cost, int Device)> waiting = [];
    private readonly List<(double Cost, int AccessPoint)> choices = [];
    private List<Upload> trial = [];
    private List<Upload> best = [];

    /// <summary>Null under TDMA.</summary>
    public static SharedRadio? For(Network network, UsableGains gains, double[] joulePrices, Bidding bidding) =>
        network.Access switch
        {
            MultipleAccess.Tdma => null,
            MultipleAccess.Fdma => new(network, gains, bidding, new SplitBand(network, joulePrices, bidding)),
            _ => new(network, gains, bidding, new OverlaidBand(network, gains, joulePrices, bidding)),
        };

    public void Fill(Slot slot, PricedSlot plan, List<Upload> uploads)
    {
        Array.Clear(isServed);
        foreach (var upload in uploads)
        {
            groups[upload.Link.AccessPoint].Add(upload);
            isServed[upload.Device] = true;
        }

        waiting.Clear();
        for (var device = 0; device < deviceCount; device++)
        {
            if (
                !isServed[device]
                && (plan.Sources.IsEmpty || network.Devices[device].Swipt)
                && ListChoices(plan, device) is [var first, ..]
            )
            {
                waiting.Add((first.Cost, device));
            }
        }

        waiting.Sort();
        foreach (var (_, device) in waiting)
        {
            Join(slot, device, ListChoices(plan, device));
        }

        uploads.Clear();
        foreach (var group in groups)
        {
            uploads.AddRange(group);
            group.Clear();
        }
    }

    private static double CostOf(List<Upload> group)
    {
        var cost = 0.0;
        foreach (var upload in group)
        {
            cost += upload.Bid.Cost < 0 ? upload.Bid.Cost : double.PositiveInfinity;
        }

        return cost;
    }

    /// <summary>The access points at which a device would gain alone, the best first.</summary>
    private List<(double Cost, int AccessPoint)> ListChoices(PricedSlot plan, int device)
    {
        choices.Clear();
        for (var accessPoint = 0; accessPoint < groups.Length; accessPoint++)
        {
            if (plan.UploadCosts[accessPoint * deviceCount + device] is < 0 and var cost && !plan.Sources.Contains(accessPoint))
            {
                choices.Add((cost, accessPoint));
            }
        }

        choices.Sort();
        return choices;
    }

    private void Join(Slot slot, int device, List<(double Cost, int AccessPoint)> accessPoints)
    {
        var (chosen, change) = (-1, 0.0);
        foreach (var (alone, accessPoint) in accessPoints)
        {
            // Among others it cannot gain more than alone.
            if (alone >= change)
            {
                break;
            }

            var link = new Link(accessPoint, gains.Values[accessPoint * deviceCount + device]);
            trial.Clear();
            trial.AddRange(groups[accessPoint]);
            trial.Add(new Upload(device, link, bidding(device, link)));
            if (
                band.Divide(slot, CollectionsMarshal.AsSpan(trial))
                && CostOf(trial) - CostOf(groups[accessPoint]) is var more
                && more < change
            )
            {
                (chosen, change, best, trial) = (accessPoint, more, trial, best);
            }
        }

        if (chosen >= 0)
        {
            (groups[chosen], best) = (best, groups[chosen]);
        }
    }
}
