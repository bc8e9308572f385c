using Termwise.Core;
using Termwise.Models;

namespace Termwise;

/// <summary>
/// Expressions that are evaluated together, many times, sharing their common work; see <see cref="Expr.Compile"/>.
/// Work that holds no variable is done only when a parameter changes. One thread at a time may use it, and a second
/// gets an <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class CompiledExpressions : IDisposable
{
    private readonly Formulas formulas;

    internal CompiledExpressions(Node[] roots, CompileOptions options, RuleSet rules) =>
        formulas = Boundary.Guard(() =>
            new Formulas(roots, rules.SettingsFor(options), options.Translate, options.ThreadCount));

    /// <summary>The variables, in the order of their first use.</summary>
    public IReadOnlyList<Expr> Variables => [.. formulas.Symbols.Variables.Select(leaf => new Expr(leaf))];

    /// <summary>What went wrong in rewriting, such as rules that loop. Results are still right.</summary>
    public IReadOnlyList<string> Warnings => formulas.Warnings;

    /// <summary>Gives a variable or a parameter its value.</summary>
    /// <param name="input">A variable or a parameter of the expressions.</param>
    /// <param name="value">Of its shape, or a scalar that fills it.</param>
    public void Set(Expr input, NdArray value)
    {
        _ = Boundary.Guard(() => Array.ConvertAll(Inputs.LeavesOf(input), formulas.Symbols.Find));
        using var turn = formulas.Data.Gate.Enter();
        foreach (var (leaf, part) in Inputs.Assign(input, value))
        {
            Boundary.Guard(() => formulas.Data.Set(leaf, part.ToTensor()));
        }
    }

    /// <summary>The value of each expression. Every variable and parameter must have been set.</summary>
    public IReadOnlyList<NdArray> Evaluate()
    {
        using var turn = formulas.Data.Gate.Enter();
        return Array.ConvertAll(Boundary.Guard(() => formulas.Evaluate()), NdArray.FromTensor);
    }

    /// <summary>
    /// Evaluates with no copy and no allocation. Each vector holds its arrays end to end, each row-major, a complex
    /// one as all its real parts and then all its imaginary parts.
    /// </summary>
    /// <param name="variables">The values of <see cref="Variables"/>.</param>
    /// <param name="results">Receives the value of each expression.</param>
    public void Evaluate(ReadOnlySpan<double> variables, Span<double> results)
    {
        using var turn = formulas.Data.Gate.Enter();
        try
        {
            formulas.Evaluate(variables, results);
        }
        catch (Exception error) when (Boundary.Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    /// <summary>Frees the code and its memory.</summary>
    /// <exception cref="InvalidOperationException">It is being evaluated.</exception>
    public void Dispose() => formulas.Data.Dispose();

    internal DerivativeMismatch[] CheckDerivatives()
    {
        Boundary.Guard(() => formulas.Data.Require(formulas.Symbols.Variables));
        return DerivativeMismatch.FindIn(formulas.Data);
    }

    internal void SetIfUsed(Expr input, NdArray value)
    {
        if (Boundary.Guard(() => Array.TrueForAll(Inputs.LeavesOf(input), formulas.Symbols.Holds)))
        {
            Set(input, value);
        }
    }
}
