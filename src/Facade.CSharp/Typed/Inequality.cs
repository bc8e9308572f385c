using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>
/// A constraint that keeps its types, so that the other end of <c>a &lt;= x &lt;= b</c> is checked too.
/// </summary>
/// <typeparam name="TShape">The shape of what is constrained.</typeparam>
/// <typeparam name="TUnit">Its unit.</typeparam>
public sealed class Inequality<TShape, TUnit>
{
    internal Inequality(Constraint untyped) => Untyped = untyped;

    internal Constraint Untyped { get; }

    /// <summary>Forgets the types.</summary>
    public static implicit operator Constraint(Inequality<TShape, TUnit> inequality) => inequality.Untyped;

    /// <summary>The other end of a chain: a number, which has no unit unless it is 0 or infinite.</summary>
    public static Constraint operator <=(Inequality<TShape, TUnit> a, double b) =>
        a.Untyped <= Require.Number<TUnit>(Mistakes.Compare, b);

    /// <summary>The other end of a chain: a number, which has no unit unless it is 0 or infinite.</summary>
    public static Constraint operator >=(Inequality<TShape, TUnit> a, double b) =>
        a.Untyped >= Require.Number<TUnit>(Mistakes.Compare, b);

    /// <inheritdoc cref="Constraint.Named"/>
    public Constraint Named(string name) => Untyped.Named(name);
}
