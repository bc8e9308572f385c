using System.Diagnostics;
using Termwise.Core;
using Termwise.Solvers;

namespace Termwise;

public sealed partial class CompiledProblem
{
    /// <summary>What the objective is multiplied by to give the function that solvers minimise.</summary>
    internal double Sign => Formulation.IsMaximized ? -1 : 1;

    internal ConstraintRows Rows => field ??= new ConstraintRows(this, Minimised);

    internal Fit Fit => field ??= new Fit(this, Minimised);

    /// <summary>The time that solves have spent compiling.</summary>
    internal TimeSpan CompileTime { get; private set; }

    private Node Minimised => Formulation.IsMaximized ? Draft.negate(Formulation.Objective) : Formulation.Objective;

    /// <summary>
    /// Solves from the current start with the current data. A solver that does not converge returns a status.
    /// Only the first solve by each solver compiles anything.
    /// </summary>
    /// <param name="options">The solver and its limits.</param>
    /// <param name="progress">Told of the start and of every iteration, on the solving thread.</param>
    /// <param name="cancellationToken">Ends the solve with the best point so far, and no exception.</param>
    /// <exception cref="TermwiseException">The solver cannot take this problem, or its library is missing.</exception>
    public Solution Solve(
        SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        try
        {
            return new SolveRun(this, options ?? new(), progress, cancellationToken).Run();
        }
        catch (SolverException error)
        {
            throw new TermwiseException(error.Message, error);
        }
    }

    internal T Compiling<T>(Func<T> work)
    {
        var started = Stopwatch.GetTimestamp();
        var result = Boundary.Guard(work);
        CompileTime += Stopwatch.GetElapsedTime(started);
        return result;
    }

    /// <summary>The values of expressions that hold no variable.</summary>
    internal Tensor[] EvaluateData(Node[] nodes) =>
        Interpreter.evaluate(Boundary.Function<string, Tensor>(ValueOf), nodes);
}
