using Termwise.Core;

namespace Termwise;

// From arrays to expressions and back.
public sealed partial class Expr
{
    /// <summary>A constant array, which becomes part of the formula. Data that may change is a parameter.</summary>
    public static Expr Constant(NdArray values) => Make(() => Draft.constant(values.ToTensor()));

    /// <summary>Compiles expressions together, so that each evaluation does their common work once.</summary>
    /// <param name="expressions">Of any shapes, real or complex.</param>
    /// <param name="options">The backend, the threads and so on.</param>
    /// <param name="rules">The rules that simplify them; by default the shipped ones.</param>
    public static CompiledExpressions Compile(
        IEnumerable<Expr> expressions, CompileOptions? options = null, RuleSet? rules = null) =>
        new([.. expressions.Select(expression => NodeOf(expression))], options ?? new(), rules ?? RuleSet.Default);

    /// <summary>Compiles this expression and evaluates it once, as in <c>f.Evaluate((x, 2.0), (a, data))</c>.</summary>
    /// <param name="values">A value for each of its variables and parameters. A scalar fills a shape.</param>
    public NdArray Evaluate(params IEnumerable<(Expr Input, NdArray Value)> values)
    {
        using var compiled = Compile([this]);
        foreach (var (input, value) in values)
        {
            compiled.SetIfUsed(input, value);
        }

        return compiled.Evaluate()[0];
    }
}
