using Microsoft.FSharp.Core;
using Termwise.Core;

namespace Termwise;

// A user's own code as an operator.
public sealed partial class Expr
{
    /// <summary>
    /// A real array that your own code works out, such as a simulator. It is called once for each point of a solve or
    /// an evaluation, and its exceptions reach their caller. Unless you give a derivative, that comes from finite
    /// differences inside the variables' bounds. It has no second derivative, and no form in C.
    /// </summary>
    /// <param name="name">Its name in formulas and messages. Two functions of one name are still two.</param>
    /// <param name="shape">The result's; empty for a scalar.</param>
    /// <param name="inputs">One or more real expressions, of any shapes.</param>
    /// <param name="function">
    /// Takes a copy of each input and fills the result, which starts as zeros. All are flat, in row-major order. Where
    /// there is no result, write NaN, from which solvers back off.
    /// </param>
    /// <param name="options">A derivative, its accuracy, and whether threads may call it at once.</param>
    public static Expr External(
        string name,
        IEnumerable<int> shape,
        IEnumerable<Expr> inputs,
        Action<double[][], double[]> function,
        ExternalOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        Node[] operands = [.. inputs.Select(input => NodeOf(input))];
        options ??= new();
        var code = new External(
            string.IsNullOrWhiteSpace(name) ? throw new TermwiseException("an external function needs a name") : name,
            shape.ToFSharpList(),
            operands.Select(operand => operand.Shape).ToFSharpList(),
            function,
            OptionModule.OfObj(options.Jacobian),
            OptionModule.OfObj(options.VectorJacobianProduct),
            options.Accuracy,
            options.IsThreadSafe);
        return Make(() => Externals.call(code, operands));
    }

    /// <summary>
    /// Holds the derivatives that were given to the external functions in this expression against finite differences.
    /// </summary>
    /// <param name="values"><inheritdoc cref="Evaluate" path="/param[@name='values']"/></param>
    /// <returns>The entries that are wrong, so none if all is well.</returns>
    /// <exception cref="TermwiseException">No derivative was given, or a function is not finite here.</exception>
    public IReadOnlyList<DerivativeMismatch> CheckDerivatives(params IEnumerable<(Expr Input, NdArray Value)> values)
    {
        using var compiled = Compile([this]);
        foreach (var (input, value) in values)
        {
            compiled.SetIfUsed(input, value);
        }

        return compiled.CheckDerivatives();
    }
}
