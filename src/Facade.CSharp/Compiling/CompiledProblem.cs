using Termwise.Codegen;
using Termwise.Models;

namespace Termwise;

/// <summary>
/// A problem that is ready to be evaluated or solved many times, with new data and no new compilation.
/// Its code is made when it is first needed. One thread at a time may use it, and a second gets an
/// <see cref="InvalidOperationException"/>; separate ones can run at once.
/// </summary>
public sealed partial class CompiledProblem : IDisposable
{
    private readonly Instance instance;
    private readonly int threads;
    private readonly IReadOnlyList<string> dataWarnings;

    internal CompiledProblem(Instance instance, int threads, IReadOnlyList<string> dataWarnings) =>
        (this.instance, this.threads, this.dataWarnings, Gate) = (instance, threads, dataWarnings, instance.Data.Gate);

    /// <summary>
    /// The start as one flat vector: the variables end to end in the order of <see cref="Problem.Variables"/>, each
    /// row-major, a complex one as all its real parts and then all its imaginary parts.
    /// </summary>
    public ReadOnlySpan<double> Start => instance.Data.Point;

    /// <summary>The memory that an evaluation uses beside the variables, the gradient and the data.</summary>
    public long WorkspaceBytes
    {
        get
        {
            using var turn = Gate.Enter();
            return Program.WorkspaceBytes;
        }
    }

    /// <summary>What went wrong in rewriting so far, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings => [.. instance.Derivatives.Rewrites.Warnings];

    private Gate Gate { get; }

    private Symbols Symbols => instance.Model.Symbols;

    private CompiledProgram Program => field ??= Boundary.Guard(() => instance.Program);

    /// <summary>Replaces a parameter's data or a variable's start.</summary>
    /// <param name="input">A variable or a parameter of the problem.</param>
    /// <param name="value">Of its shape, or a scalar that fills it.</param>
    public void Set(Expr input, NdArray value)
    {
        _ = Boundary.Guard(() => Array.ConvertAll(Inputs.LeavesOf(input), Symbols.Find));
        using var turn = Gate.Enter();
        foreach (var (leaf, part) in Inputs.Assign(input, value))
        {
            Boundary.Guard(() => instance.Set(leaf, part.ToTensor()));
        }
    }

    /// <summary>Replaces the data of the parameter, or the start of the variable, of this name.</summary>
    public void Set(string name, NdArray value) =>
        Set(new Expr(Boundary.Guard(() => instance.Model.Named(name))), value);

    /// <summary>The objective and its gradient at the start.</summary>
    public Evaluation Evaluate()
    {
        using var turn = Gate.Enter();
        var (objective, gradient) = Boundary.Guard(instance.Evaluate);
        return new(objective, gradient.ToArrays());
    }

    /// <summary>The objective and its gradient at any point, with no copy and no allocation.</summary>
    /// <param name="point">Laid out as <see cref="Start"/> is. Vectors aligned to 64 bytes are fastest.</param>
    /// <param name="gradient">Receives the gradient, in the same layout.</param>
    /// <returns>The objective.</returns>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        using var turn = Gate.Enter();
        var objective = 0.0;
        try
        {
            instance.Refresh();
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }

        Program.Evaluate(point, new Span<double>(ref objective), gradient);
        return objective;
    }

    /// <summary>Frees the code and its memory.</summary>
    /// <exception cref="InvalidOperationException">It is being evaluated or solved.</exception>
    public void Dispose() => instance.Data.Dispose();

    internal DerivativeMismatch[] CheckDerivatives()
    {
        instance.MoveStartIntoBounds();
        return DerivativeMismatch.FindIn(instance.Data);
    }
}
