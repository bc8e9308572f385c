using Termwise.Codegen;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// Expressions that are evaluated together, many times, sharing their common work; see <see cref="Expr.Compile"/>.
/// Work that holds no variable is done only when a parameter changes. One thread at a time may use it.
/// </summary>
public sealed class CompiledExpressions : IDisposable
{
    private readonly Inputs inputs;
    private readonly Workspace data;
    private readonly CompiledProgram program;

    internal CompiledExpressions(Node[] roots, CompileOptions options, RuleSet rules)
    {
        inputs = new(roots);
        data = new(inputs, options);
        var optimised = Boundary.Guard(() => Pipeline.simplify(rules.SettingsFor(options), roots));
        program = data.Compile([inputs.Variables], [optimised.Roots]);
        Warnings = optimised.Journal.Warnings;
    }

    /// <summary>The variables, in the order of their first use.</summary>
    public IReadOnlyList<Expr> Variables => [.. inputs.Variables.Select(leaf => new Expr(leaf))];

    /// <summary>What went wrong in rewriting, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Gives a variable or a parameter its value.</summary>
    /// <param name="input">A variable or a parameter of the expressions.</param>
    /// <param name="value">Of its shape, or a scalar that fills it.</param>
    public void Set(Expr input, NdArray value) => data.Set(inputs.Find(input), Inputs.Fit(input.Node, value));

    /// <summary>The value of each expression. Every variable and parameter must have been set.</summary>
    public IReadOnlyList<NdArray> Evaluate()
    {
        RequireValues(inputs.Variables);
        var outputs = program.Signature.Outputs[0];
        var results = new double[outputs.Length];
        Evaluate(data.Point, results);
        return Packed.Unpack(outputs.Nodes, results);
    }

    /// <summary>
    /// Evaluates with no copy and no allocation. Each vector holds its arrays end to end, each row-major, a complex
    /// one as all its real parts and then all its imaginary parts.
    /// </summary>
    /// <param name="variables">The values of <see cref="Variables"/>.</param>
    /// <param name="results">Receives the value of each expression.</param>
    public void Evaluate(ReadOnlySpan<double> variables, Span<double> results)
    {
        RequireValues(inputs.Parameters);
        program.Evaluate(variables, results);
    }

    /// <summary>Frees the code and its memory.</summary>
    public void Dispose() => data.Dispose();

    internal void SetIfUsed(Expr input, NdArray value)
    {
        if (inputs.Holds(Inputs.LeafOf(input)))
        {
            Set(input, value);
        }
    }

    private void RequireValues(Node[] leaves)
    {
        foreach (var leaf in leaves)
        {
            if (!data.HasValue(leaf))
            {
                throw new TermwiseException($"{Inputs.Describe(leaf)} has no value");
            }
        }
    }
}
