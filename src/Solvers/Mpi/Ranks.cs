namespace Termwise.Solvers;

/// <summary>
/// The processes of one MPI job, in step. They meet in sums whose first few numbers are flags. A rank that fails
/// still comes to the next meeting, with its flag raised, so nobody waits for it and all learn its message.
/// </summary>
internal sealed class Ranks
{
    private const int Failed = 0, Leaving = 1, Cancelled = 2, OutOfTime = 3, Value = 4, Header = 5;

    private static int jobs;

    private readonly MpiLibrary mpi = new();

    // What is summed at the next meeting: the header, and during a solve a gradient too.
    private double[] meeting = new double[Header];

    private Ranks()
    {
    }

    public int Rank => mpi.Rank;

    public int Size => mpi.Size;

    /// <summary>The message that ended the job, once there is one. It is the same on every rank.</summary>
    private string? Failure { get; set; }

    /// <summary>
    /// Starts MPI, runs this process's share of the job, and shuts MPI down, which a process can do once.
    /// If the share throws on one rank, each of the others throws with its message.
    /// </summary>
    public static void Run(Action<Ranks> share)
    {
        var ranks = Interlocked.Increment(ref jobs) == 1
            ? new Ranks()
            : throw new SolverException("a process can start MPI only once");
        try
        {
            share(ranks);
        }
        catch (Exception error)
        {
            ranks.Fail(error.Message);
            throw;
        }
        finally
        {
            ranks.Leave();
        }

        if (ranks.Failure is { } failure)
        {
            throw new SolverException(failure);
        }
    }

    /// <summary>Minimises the sum of all ranks' objectives from rank 0's start, within everyone's bounds.</summary>
    /// <param name="objective">This rank's part.</param>
    /// <param name="box">This rank's bounds.</param>
    /// <param name="start">This rank's start.</param>
    /// <param name="signature">Describes all that the ranks must have in common to take the same steps.</param>
    /// <param name="watch">This rank's watch, which is made to stop when any rank's would.</param>
    /// <param name="minimize">The solver, given the sum, the common bounds and the common start.</param>
    public Outcome Minimize(
        Objective objective, Box box, double[] start, string signature, Watch watch,
        Func<Objective, Box, double[], Outcome> minimize)
    {
        var (header, whole) = (meeting, new double[Header + start.Length]);
        var common = new Box([.. box.Lower], Array.ConvertAll(box.Upper, upper => -upper));
        Meet();
        Agree(signature, "the ranks differ in their variables, their options or whether they minimise");
        Agree(
            $"{Vector<double>.Count} {Lanes.Width}",
            "the ranks' processors have different vector widths, so their steps would differ");
        start = Rank == 0 ? start : new double[start.Length];
        mpi.Sum(start);
        mpi.Max(common.Lower);
        mpi.Max(common.Upper);
        Dense.Scale(common.Upper, -1);
        if (common.Lower.Zip(common.Upper).Any(bounds => bounds.First > bounds.Second))
        {
            throw new SolverException("a lower bound on one rank is above the upper bound on another");
        }

        Ending? request = null;
        (watch.Agreement, meeting) = (() => request, whole);
        try
        {
            common.Project(start);
            var outcome = minimize(Total, common, start);
            Meet();
            return outcome;
        }
        catch (Exception error) when (Failure is null)
        {
            Fail(error.Message);
            throw;
        }
        finally
        {
            meeting = header;
        }

        double Total(ReadOnlySpan<double> x, Span<double> gradient)
        {
            whole[Value] = objective(x, gradient);
            gradient.CopyTo(whole.AsSpan(Header));
            var asked = FirstOf(watch.Request);
            whole.AsSpan(Header).CopyTo(gradient);
            request ??= asked;
            return whole[Value];
        }
    }

    /// <summary>The reason that any rank has to stop, given this one's.</summary>
    public Ending? FirstOf(Ending? own)
    {
        Meet(own switch { Ending.Cancelled => Cancelled, Ending.TimeLimit => OutOfTime, _ => null });
        return meeting[Cancelled] > 0 ? Ending.Cancelled : meeting[OutOfTime] > 0 ? Ending.TimeLimit : null;
    }

    /// <summary>The text of the lowest rank that has one, after that rank's number.</summary>
    public string? First(string? text)
    {
        Meet();
        return Share(text);
    }

    /// <summary>Tells the others why this rank cannot go on.</summary>
    private void Fail(string message)
    {
        if (Failure is null)
        {
            Sum(Failed);
            Failure = Share(message);
        }
    }

    /// <summary>The last meeting, after which <see cref="Failure"/> is final.</summary>
    private void Leave()
    {
        if (Failure is null)
        {
            Sum(Leaving);
            Failure = meeting[Failed] > 0 ? Share(null)
                : meeting[Leaving] < Size ? Share("it ended while others were still solving")
                : null;
        }

        mpi.Finish();
    }

    private void Meet(int? flag = null)
    {
        if (Failure is null)
        {
            Sum(flag);
            Failure = meeting[Failed] + meeting[Leaving] > 0 ? Share(null) : null;
        }

        if (Failure is not null)
        {
            throw new SolverException(Failure);
        }
    }

    private void Sum(int? flag)
    {
        for (var k = 0; k < Value; k++)
        {
            meeting[k] = k == flag ? 1 : 0;
        }

        mpi.Sum(meeting);
    }

    private void Agree(string text, string complaint)
    {
        // Any hash that is the same in every process, and that a double holds exactly.
        double hash = text.Aggregate(0L, (sum, letter) => (sum * 31 + letter) % ((1L << 53) - 111));
        Span<double> extremes = [hash, -hash];
        mpi.Max(extremes);
        if (extremes[0] != -extremes[1])
        {
            throw new SolverException(complaint);
        }
    }

    private string? Share(string? text)
    {
        var lengths = new double[Size];
        lengths[Rank] = text is null ? 0 : text.Length + 1;
        mpi.Sum(lengths);
        var speaker = Array.FindIndex(lengths, length => length > 0);
        if (speaker < 0)
        {
            return null;
        }

        var letters = speaker == Rank
            ? [.. text!.Select(letter => (double)letter)]
            : new double[(int)lengths[speaker] - 1];
        mpi.Sum(letters);
        var shared = string.Concat(letters.Select(letter => (char)letter));
        return lengths.All(length => length == lengths[0]) ? shared : $"rank {speaker}: {shared}";
    }
}
