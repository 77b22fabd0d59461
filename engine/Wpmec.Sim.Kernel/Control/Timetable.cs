namespace Wpmec.Sim.Kernel;

/// <summary>Carries the running plan out: it opens each window at its time, and hands over to the next plan.</summary>
internal sealed class Timetable
{
    private readonly EventClock clock;
    private readonly Plant plant;
    private readonly TimedEvent opens;

    // The windows that have yet to open. A key has the tick, then the activity, then the rank.
    private readonly List<long> waiting = [];
    private readonly Dictionary<(Activity, int, int), int> running = [];
    private int next;

    public Timetable(EventClock clock, Plant plant) =>
        (this.clock, this.plant, opens) = (clock, plant, new TimedEvent(clock, Moment.WindowsOpen, OpenDue));

    public Plan Running { get; private set; } = new();

    /// <summary>The plan that is being made, or that waits out the decision delay.</summary>
    public Plan Coming { get; private set; } = new();

    /// <summary>Writes what will be left of the running plan at some time.</summary>
    public void Describe(double from, Decision left)
    {
        var isFdma = plant.Access is Fdma;
        foreach (ref var window in Running.Windows)
        {
            if (clock.Tick(window.End) <= clock.Tick(from))
            {
                continue;
            }

            var (device, accessPoint, level) = (window.Device, window.AccessPoint, window.Level);
            var (start, seconds) = HasBegun(window, from) ? (from, window.End - from) : (window.Start, window.Seconds);
            switch (window.Activity)
            {
                case Activity.Compute when window.IsShorthand:
                    left.Frequencies[device] = level;
                    break;
                case Activity.Compute:
                    left.ComputeWindows.Add(new(device, level, seconds) { StartSeconds = start });
                    break;
                case Activity.Wpt:
                    left.WptWindows.Add(
                        new(accessPoint, level, seconds)
                        {
                            StartSeconds = start,
                            Beams =
                                window.Beams.Length > 0
                                    ? new(plant.Charging.Beams[window.Beams].ToArray())
                                    : (ReadOnlyMemory<System.Numerics.Complex>?)null,
                        }
                    );
                    break;
                case Activity.Upload:
                    left.UploadWindows.Add(
                        new(device, accessPoint, level, seconds)
                        {
                            StartSeconds = start,
                            Share = isFdma ? window.Share : null,
                            BitsPerSecond = double.IsNaN(window.FixedBitsPerSecond) ? null : window.FixedBitsPerSecond,
                            Reflect = window.IsBackscatter ? window.Split : null,
                        }
                    );
                    break;
                default:
                    left.DownloadWindows.Add(new(device, accessPoint, level, seconds) { StartSeconds = start, Split = window.Split });
                    break;
            }
        }
    }

    /// <summary>Adds the radio windows that the running plan will have had by some time.</summary>
    public void Recall(double from, Past past)
    {
        foreach (var window in Running.Windows)
        {
            if (window.Activity != Activity.Compute && clock.Tick(window.Start) < clock.Tick(from))
            {
                var isRunning = clock.Tick(window.End) > clock.Tick(from);
                past.Add(isRunning ? window with { End = from, Seconds = from - window.Start, GoesOn = true } : window);
            }
        }
    }

    /// <param name="hertz">The frequencies of a plain plan.</param>
    /// <param name="isRegular">Whether it is the slot's first plan.</param>
    public void Switch(double[] hertz, bool isRegular)
    {
        var (plan, now) = (Coming, Coming.From);
        (plan.HasBackscatter ? plant.Uplink : null)?.FollowWpt(now);
        plant.Uplink.SetRates(plan.Uploads);
        if (!isRegular)
        {
            HandOver(plan, now);
        }

        (Running, Coming, next) = (plan, Running, 0);
        waiting.Clear();
        if (plan.IsPlain)
        {
            plant.Devices.StartComputing(hertz, now);
        }

        Radio? steady = null;
        foreach (ref var window in plan.Windows)
        {
            // An event for a start is spared where nothing depends on it.
            var before = steady;
            steady =
                plan.IsPlain && window.Activity == Activity.Upload && plant.Uplink.RadioOf(window.Device) is { IsSteady: true } radio
                    ? radio
                    : null;
            if (steady is not null)
            {
                steady.Open(window, before);
            }
            else if (plan.IsPlain && window.Start == now)
            {
                Open(ref window);
            }
            else if (!window.IsOpened)
            {
                waiting.Add(clock.Tick(window.Start) << 22 | (long)window.Activity << 20 | (uint)window.Rank);
            }
        }

        waiting.Sort();
        if (plant.Alarm.IsSet)
        {
            // A call that is due at this instant comes before the windows open.
            plant.Charging.Resume(now);
            clock.At(now, opens);
        }
        else
        {
            OpenDue(now);
        }
    }

    private bool HasBegun(in Window window, double from) => window.IsOpened || clock.Tick(window.Start) < clock.Tick(from);

    /// <summary>A running window that the new plan has unchanged goes on, and all others are cut short.</summary>
    private void HandOver(Plan plan, double now)
    {
        var windows = Running.Windows;
        clock.Cancel(opens);
        running.Clear();
        foreach (ref var window in windows)
        {
            if (window.IsOpened && clock.Tick(window.End) > clock.Tick(now))
            {
                running[(window.Activity, window.Device, window.AccessPoint)] = window.Rank;
            }
        }

        foreach (ref var window in plan.Windows)
        {
            if (
                running.TryGetValue((window.Activity, window.Device, window.AccessPoint), out var rank)
                && Continues(window, windows[rank], now)
            )
            {
                running.Remove((window.Activity, window.Device, window.AccessPoint));
                window = windows[rank] with { Rank = window.Rank, IsShorthand = window.IsShorthand };
                (window.Activity == Activity.Upload ? plant.Uplink.Radios[window.Device] : null)?.Rerank(window.Rank);
            }
        }

        // Radios first, so that none of them turns to the bits that a CPU frees.
        foreach (ref var window in windows)
        {
            if (running.GetValueOrDefault((window.Activity, window.Device, window.AccessPoint), -1) == window.Rank)
            {
                Cut(window, now);
            }
        }

        plant.Uplink.Air?.Reorder(now);
    }

    private bool Continues(in Window window, in Window before, double now) =>
        Math.Abs(window.Start - now) <= 2 * clock.InstantSeconds
        && Math.Abs(window.End - before.End) <= 2 * clock.InstantSeconds
        && (window.Level, window.Split, window.IsBackscatter) == (before.Level, before.Split, before.IsBackscatter)
        && plant.Charging.Beams[window.Beams].SequenceEqual(plant.Charging.Beams[before.Beams])
        && window.FixedBitsPerSecond.Equals(before.FixedBitsPerSecond)
        && Math.Abs(window.Share - before.Share) <= 1e-12;

    private void OpenDue(double now)
    {
        for (var tick = clock.Tick(now); next < waiting.Count && waiting[next] >> 22 <= tick; next++)
        {
            Open(ref WindowOf(waiting[next]));
        }

        plant.Charging.Resume(now);
        if (next < waiting.Count)
        {
            clock.At(WindowOf(waiting[next]).Start, opens);
        }
    }

    private ref Window WindowOf(long key) => ref Running.Windows[(int)(key & ((1 << 20) - 1))];

    private void Open(ref Window window)
    {
        window.IsOpened = true;
        switch (window.Activity)
        {
            case Activity.Upload:
                plant.Uplink.RadioOf(window.Device).Open(window);
                break;
            case Activity.Wpt:
                plant.Charging.Open(window);
                break;
            case Activity.Compute:
                plant.Devices.CpuOf(window.Device).Open(window);
                break;
            default:
                plant.Downlinks[window.AccessPoint].Open(window);
                break;
        }
    }

    private void Cut(in Window window, double now)
    {
        switch (window.Activity)
        {
            case Activity.Upload:
                plant.Uplink.RadioOf(window.Device).Cut(now);
                break;
            case Activity.Wpt:
                plant.Charging.Cut(window.AccessPoint, now);
                break;
            case Activity.Compute:
                plant.Devices.CpuOf(window.Device).Cut(now);
                break;
            default:
                plant.Downlinks[window.AccessPoint].Cut(now);
                break;
        }
    }
}
