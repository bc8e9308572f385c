using Termwise.Codegen;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// A problem that is ready to be evaluated or solved many times, with new data and no new compilation.
/// Its code is made when it is first needed. One thread at a time may use it; separate ones can run at once.
/// </summary>
public sealed partial class CompiledProblem : IDisposable
{
    private readonly Workspace data;
    private readonly List<Journal> journals = [];
    private Box? box;

    internal CompiledProblem(Formulation formulation, Workspace data, Settings settings, CompileOptions options)
    {
        (Formulation, this.data, Settings, Options) = (formulation, data, settings, options);
        box = formulation.Bounds.Length > 0 ? new(formulation.Bounds, data) : null;
    }

    /// <summary>
    /// The start as one flat vector: the variables end to end in the order of <see cref="Problem.Variables"/>, each
    /// row-major, a complex one as all its real parts and then all its imaginary parts.
    /// </summary>
    public ReadOnlySpan<double> Start => data.Point;

    /// <summary>The memory that an evaluation uses beside the variables, the gradient and the data.</summary>
    public long WorkspaceBytes => Program.WorkspaceBytes;

    /// <summary>What went wrong in rewriting so far, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings => Boundary.WarningsOf(journals);

    internal Formulation Formulation { get; }

    internal Settings Settings { get; }

    internal CompileOptions Options { get; }

    internal int Threads => data.Threads;

    internal IReadOnlyList<Journal> Journals => journals;

    internal Box Box => box ??= new(Formulation.Bounds, data);

    /// <summary>The objective as written, which is not negated where it is maximised, and its gradient.</summary>
    internal Optimised Optimised => field ??= Differentiate();

    internal CompiledProgram Program =>
        field ??= Compile([Formulation.Variables], [Optimised.Roots, Optimised.Derived]);

    /// <summary>Replaces a parameter's data or a variable's start.</summary>
    /// <param name="input">A variable or a parameter of the problem.</param>
    /// <param name="value">Of its shape, or a scalar that fills it.</param>
    public void Set(Expr input, NdArray value)
    {
        var leaf = Formulation.Inputs.Find(input);
        data.Set(leaf, Inputs.Fit(leaf, value));
        box = leaf.Op.IsParameter ? null : box;
    }

    /// <summary>Replaces the data of the parameter, or the start of the variable, of this name.</summary>
    public void Set(string name, NdArray value) => Set(new Expr(Formulation.Inputs[name]), value);

    /// <summary>The objective and its gradient at the start.</summary>
    public Evaluation Evaluate()
    {
        var gradient = new double[Start.Length];
        return new(Evaluate(Start, gradient), Unpack(gradient));
    }

    /// <summary>The objective and its gradient at any point, with no copy and no allocation.</summary>
    /// <param name="point">Laid out as <see cref="Start"/> is. Vectors aligned to 64 bytes are fastest.</param>
    /// <param name="gradient">Receives the gradient, in the same layout.</param>
    /// <returns>The objective.</returns>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        var objective = 0.0;
        Program.Evaluate(point, new Span<double>(ref objective), gradient);
        return objective;
    }

    /// <summary>Frees the code and its memory.</summary>
    public void Dispose() => data.Dispose();

    internal Tensor ValueOf(string name) => data.ValueOf(name);

    internal CompiledProgram Compile(Node[][] inputs, Node[][] outputs) => data.Compile(inputs, outputs);

    internal void Note(Journal journal) => journals.Add(journal);

    internal Dictionary<string, NdArray> Unpack(ReadOnlySpan<double> flat) =>
        Formulation.Variables.Select(Inputs.NameOf).Zip(Packed.Unpack(Formulation.Variables, flat)).ToDictionary();

    private Optimised Differentiate()
    {
        var optimised = Boundary.Guard(() =>
            Pipeline.withGradient(Settings, Formulation.Objective, Formulation.Variables));
        Note(optimised.Journal);
        return optimised;
    }
}
