using Termwise.Models;

namespace Termwise;

/// <summary>An entry of a derivative in <see cref="ExternalOptions"/> that finite differences refute.</summary>
public sealed class DerivativeMismatch
{
    private readonly WrongEntry entry;

    private DerivativeMismatch(WrongEntry entry) => this.entry = entry;

    /// <summary>The external function's name.</summary>
    public string Name => entry.Name;

    /// <summary>The position among its inputs.</summary>
    public int Input => entry.Input;

    /// <summary>The element of the result, in row-major order.</summary>
    public int Row => entry.Row;

    /// <summary>The element of the input, in row-major order.</summary>
    public int Column => entry.Column;

    /// <summary>The slope that your code gave.</summary>
    public double Given => entry.Given;

    /// <summary>The slope by finite differences.</summary>
    public double Estimated => entry.Estimated;

    /// <summary>The mismatch in words.</summary>
    public override string ToString() =>
        $"the {(entry.IsPulled ? "vector-Jacobian product" : "Jacobian")} of '{Name}' gives "
        + FormattableString.Invariant($"{Given:g8} for the slope of result[{Row}] in inputs[{Input}][{Column}], ")
        + FormattableString.Invariant($"and finite differences give {Estimated:g8}");

    internal static DerivativeMismatch[] FindIn(Workspace data) =>
        [.. Boundary.Guard(() => DerivativeCheck.run(data)).Select(entry => new DerivativeMismatch(entry))];
}
