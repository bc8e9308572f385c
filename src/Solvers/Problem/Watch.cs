using System.Diagnostics;

namespace Termwise.Solvers;

/// <summary>Told of the start and of each iteration: the objective, its optimality and the worst violation.</summary>
internal delegate void Observer(Watch watch, double value, double optimality, double violation);

/// <summary>Counts a solve's work, passes on its progress, and says when it must stop.</summary>
internal sealed class Watch(
    int maxIterations, TimeSpan? timeLimit = null, Observer? observer = null, CancellationToken cancellation = default)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private bool hasBegun;

    // It stays set when that code throws.
    private bool isInUsersCode;

    public int Iterations { get; private set; }

    public int Evaluations { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Stands in for <see cref="Request"/> where several processes must stop at the same step.</summary>
    public Func<Ending?>? Agreement { get; set; }

    /// <summary>What this process's token and clock ask for.</summary>
    public Ending? Request =>
        cancellation.IsCancellationRequested ? Ending.Cancelled
        : timeLimit is { } limit && Elapsed >= limit ? Ending.TimeLimit
        : null;

    /// <summary>The reason to stop now, if there is one.</summary>
    public Ending? Interruption =>
        (Agreement is null ? Request : Agreement()) ?? (Iterations >= maxIterations ? Ending.IterationLimit : null);

    /// <summary>
    /// Runs work that may have to compile, which this watch then interrupts. A solver itself stops between steps.
    /// </summary>
    public T Attempt<T>(Func<T> work, Func<Ending, T> otherwise)
    {
        try
        {
            return Core.Interruption.During(() => Request is not null, work);
        }
        catch (OperationCanceledException cancelled)
            when (!isInUsersCode && !Models.Caller.HasThrown(cancelled) && Request is { } request)
        {
            return otherwise(request);
        }
    }

    /// <summary>Runs a user's code, which is not interrupted, and whose exceptions stay its own.</summary>
    public T Exempt<T>(Func<T> work)
    {
        var outer = isInUsersCode;
        isInUsersCode = true;
        var result = Core.Interruption.During(null, work);
        isInUsersCode = outer;
        return result;
    }

    /// <summary>Reports the start. A solver that takes over from another one reports none.</summary>
    public void Begin(double value, double optimality, double violation = 0)
    {
        if (!hasBegun)
        {
            hasBegun = true;
            observer?.Invoke(this, value, optimality, violation);
        }
    }

    public void Step(double value, double optimality, double violation = 0)
    {
        Iterations++;
        observer?.Invoke(this, value, optimality, violation);
    }
}
