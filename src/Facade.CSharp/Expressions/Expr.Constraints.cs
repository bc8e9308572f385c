namespace Termwise;

// The comparisons, which make constraints.
public sealed partial class Expr
{
    /// <summary>The constraint that each real element of one side is at most that of the other.</summary>
    public static Constraint operator <=(Expr a, Expr b) => Constraint.Between(NodeOf(a), Relation.AtMost, NodeOf(b));

    /// <summary>The constraint that each real element of one side is at least that of the other.</summary>
    public static Constraint operator >=(Expr a, Expr b) => Constraint.Between(NodeOf(a), Relation.AtLeast, NodeOf(b));

    /// <summary>The constraint that each element, real or complex, equals that of the other side.</summary>
    public Constraint EqualTo(Expr other) => Constraint.Between(Node, Relation.Equal, NodeOf(other));
}
