using Termwise.Core;

namespace Termwise;

/// <summary>
/// A condition on scalars or on whole arrays, made by <c>&lt;=</c>, <c>&gt;=</c> or <see cref="Expr.EqualTo"/>.
/// Inequalities chain, as in <c>0 &lt;= x &lt;= 255</c>. A bare variable against data is a bound.
/// </summary>
public sealed class Constraint
{
    /// <summary>The right end of an inequality as it was written, from which a chain goes on.</summary>
    private readonly (Relation Relation, Node Side)? end;

    internal Constraint(Condition[] conditions, (Relation, Node)? end = null) =>
        (Conditions, this.end) = (conditions, end);

    internal Condition[] Conditions { get; }

    /// <summary>Adds an upper side: <c>a &lt;= e &lt;= b</c>.</summary>
    public static Constraint operator <=(Constraint lower, Expr upper) => lower.Chain(Relation.AtMost, upper);

    /// <summary>Adds a lower side: <c>b &gt;= e &gt;= a</c>.</summary>
    public static Constraint operator >=(Constraint upper, Expr lower) => upper.Chain(Relation.AtLeast, lower);

    /// <summary>The same constraint with a name, under which a solution gives its multiplier.</summary>
    public Constraint Named(string name) =>
        string.IsNullOrWhiteSpace(name)
            ? throw new TermwiseException("a constraint's name cannot be empty")
            : new([.. Conditions.Select(condition => condition with { Name = name })]);

    internal static Constraint Between(Node left, Relation relation, Node right) =>
        new([Condition.Of(left, relation, right)], (relation, right));

    private Constraint Chain(Relation relation, Expr next) =>
        end is { } last && last.Relation == relation
            ? new([.. Conditions, Condition.Of(last.Side, relation, Expr.NodeOf(next))])
            : throw new TermwiseException("a chain is two inequalities in one direction, as in 'a <= x <= b'");
}
