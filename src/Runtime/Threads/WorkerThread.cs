using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Termwise.Runtime;

/// <summary>One thread of <see cref="Workers"/>, and the share of a stage that is on offer to it.</summary>
internal sealed class WorkerThread : IDisposable
{
    private const int Idle = 0, Offered = 1, Taken = 2;

    // Long enough to bridge the gap between two stages or evaluations, since waking a thread takes about as long.
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    private readonly object gate = new();
    private readonly int number;
    private TaskRange? body;
    private int first, end, state, sleepers;
    private ExceptionDispatchInfo? failure;
    private volatile bool stopped;

    public WorkerThread(int number)
    {
        this.number = number;
        new Thread(Serve) { IsBackground = true, Name = "Termwise worker" }.UnsafeStart();
    }

    public static ExceptionDispatchInfo? Attempt(TaskRange body, int first, int end, int worker)
    {
        try
        {
            body(first, end, worker);
            return null;
        }
        catch (Exception exception)
        {
            return ExceptionDispatchInfo.Capture(exception);
        }
    }

    public void Offer(TaskRange body, int first, int end)
    {
        (this.body, this.first, this.end) = (body, first, end);
        Announce(Offered);
    }

    /// <summary>
    /// Runs the share on the calling thread if this one has not begun it, so a busy machine costs no wait.
    /// </summary>
    public void TakeBackIfWaiting() => Take(0);

    /// <summary>Waits for the share to end, and returns what it threw.</summary>
    public ExceptionDispatchInfo? Finish()
    {
        Await(Idle);
        var thrown = failure;
        failure = null;
        return thrown;
    }

    public void Dispose()
    {
        stopped = true;
        Wake();
    }

    private void Serve()
    {
        while (!stopped)
        {
            Await(Offered);
            Take(number);
        }
    }

    // Not inlined, so that no frame of a sleeping thread keeps the body, and with it the owner, alive.
    [MethodImpl(NoInlining)]
    private void Take(int worker)
    {
        if (Volatile.Read(ref state) == Offered && Interlocked.CompareExchange(ref state, Taken, Offered) == Offered)
        {
            failure = Attempt(body!, first, end, worker);
            body = null;
            Announce(Idle);
        }
    }

    private void Announce(int next)
    {
        Interlocked.Exchange(ref state, next);
        if (Volatile.Read(ref sleepers) > 0)
        {
            Wake();
        }
    }

    private void Wake()
    {
        lock (gate)
        {
            Monitor.PulseAll(gate);
        }
    }

    private bool Reached(int wanted) => Volatile.Read(ref state) == wanted || (stopped && wanted == Offered);

    /// <summary>
    /// Spins briefly, then sleeps until woken. A worker may find its offer gone by then, and spins again.
    /// </summary>
    private void Await(int wanted)
    {
        do
        {
            var deadline = Stopwatch.GetTimestamp() + SpinTicks;
            while (!Reached(wanted) && Stopwatch.GetTimestamp() < deadline)
            {
                Thread.SpinWait(1);
            }

            if (Reached(wanted))
            {
                return;
            }

            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                if (!Reached(wanted))
                {
                    Monitor.Wait(gate);
                }

                Interlocked.Decrement(ref sleepers);
            }
        }
        while (wanted == Idle);
    }
}
