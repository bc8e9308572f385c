namespace Termwise.Runtime;

/// <summary>
/// Runs tasks <paramref name="first"/> up to <paramref name="end"/> on the thread numbered <paramref name="worker"/>.
/// </summary>
internal delegate void TaskRange(int first, int end, int worker);

/// <summary>Persistent threads that run the stages of a static schedule. The calling thread is worker 0.</summary>
internal sealed class Workers : IDisposable
{
    // The threads hold no reference to this object, so a forgotten one is finalised, which ends them.
    private readonly WorkerThread?[] threads;
    private int running;
    private bool disposed;

    public Workers(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        threads = new WorkerThread?[count];
    }

    ~Workers() => Stop();

    public int Count => threads.Length;

    /// <summary>Runs one stage, in equal runs of consecutive tasks, and returns when all have ended.</summary>
    public void Run(int tasks, TaskRange body)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (Math.Min(Count, tasks) <= 1)
        {
            body(0, tasks, 0);
            return;
        }

        if (Interlocked.Exchange(ref running, 1) != 0)
        {
            throw new InvalidOperationException("These workers are already running a stage.");
        }

        try
        {
            Share(tasks, body);
        }
        finally
        {
            Volatile.Write(ref running, 0);
        }
    }

    public void Dispose()
    {
        Stop();
        GC.SuppressFinalize(this);
    }

    private void Share(int tasks, TaskRange body)
    {
        var shares = Math.Min(Count, tasks);
        for (var share = 1; share < shares; share++)
        {
            threads[share] ??= new WorkerThread(share);
        }

        for (var share = 1; share < shares; share++)
        {
            threads[share]!.Offer(body, (int)((long)share * tasks / shares), (int)((share + 1L) * tasks / shares));
        }

        var failure = WorkerThread.Attempt(body, 0, tasks / shares, 0);
        for (var share = 1; share < shares; share++)
        {
            threads[share]!.TakeBackIfWaiting();
        }

        for (var share = 1; share < shares; share++)
        {
            var theirs = threads[share]!.Finish();
            failure ??= theirs;
        }

        failure?.Throw();
    }

    private void Stop()
    {
        disposed = true;
        foreach (var thread in threads ?? [])
        {
            thread?.Dispose();
        }
    }
}
