using System.Runtime.ExceptionServices;

namespace Wpmec.Sim.Studies;

internal static class Workers
{
    /// <summary>Works through the items in order on some threads. The first exception stops them all, and is thrown here.</summary>
    public static void ForEach<T>(IReadOnlyList<T> items, int jobs, Action<T, CancellationToken> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ExceptionDispatchInfo? first = null;
        var taken = -1;

        // Threads of their own, because a run may block for as long as an outside program thinks.
        var threads = Enumerable.Range(0, Math.Min(jobs, items.Count)).Select(_ => new Thread(Work) { IsBackground = true }).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        cancellation.ThrowIfCancellationRequested();
        first?.Throw();

        void Work()
        {
            try
            {
                while (!stop.IsCancellationRequested && Interlocked.Increment(ref taken) is var index && index < items.Count)
                {
                    work(items[index], stop.Token);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref first, ExceptionDispatchInfo.Capture(exception), null);
                stop.Cancel();
            }
        }
    }
}
