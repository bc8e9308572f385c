using Termwise.Core;
using Termwise.Models;

namespace Termwise;

/// <summary>
/// A condition on scalars or on whole arrays, made by <c>&lt;=</c>, <c>&gt;=</c> or <see cref="Expr.EqualTo"/>.
/// Inequalities chain, as in <c>0 &lt;= x &lt;= 255</c>. A bare variable against data is a bound.
/// </summary>
public sealed class Constraint
{
    private Constraint(Comparisons chain) => Comparisons = chain;

    internal Comparisons Comparisons { get; }

    /// <summary>Adds an upper side: <c>a &lt;= e &lt;= b</c>.</summary>
    public static Constraint operator <=(Constraint lower, Expr upper) => lower.Extend(Relation.AtMost, upper);

    /// <summary>Adds a lower side: <c>b &gt;= e &gt;= a</c>.</summary>
    public static Constraint operator >=(Constraint upper, Expr lower) => upper.Extend(Relation.AtLeast, lower);

    /// <summary>The same constraint with a name, under which a solution gives its multiplier.</summary>
    public Constraint Named(string name) =>
        string.IsNullOrWhiteSpace(name)
            ? throw new TermwiseException("a constraint's name cannot be empty")
            : new(Comparisons.Named(name));

    internal static Constraint Between(Node left, Relation relation, Node right) =>
        new(Boundary.Guard(() => new Comparisons(left, relation, right)));

    private Constraint Extend(Relation relation, Expr next) =>
        new(Boundary.Guard(() => Comparisons.Extend(relation, Expr.NodeOf(next))));
}
