using Termwise.Core;

namespace Termwise;

/// <summary>One comparison of a constraint. The two of a chain <c>a &lt;= e &lt;= b</c> share a name.</summary>
/// <param name="Name">The user's, or once the problem is posed <c>constraint1</c> and so on.</param>
/// <param name="Left">Holds a variable, unless neither side does.</param>
/// <param name="Relation">How the sides compare.</param>
/// <param name="Right">Of the left side's shape, unless either is a scalar.</param>
/// <param name="Place">Where a model states it.</param>
internal sealed record Condition(string? Name, Node Left, Relation Relation, Node Right, Place? Place = null)
{
    /// <summary>A bare variable against data is a bound, which solvers keep exactly.</summary>
    public bool IsBound =>
        Left.Op.IsVariable
        && Right.IsFixed
        && (Right.IsScalar || Right.Shape.Equals(Left.Shape))
        && (Right.IsReal || !Left.IsReal);

    /// <summary>Checks the sides, and moves data to the right: <c>0 &lt;= x</c> is <c>x &gt;= 0</c>.</summary>
    public static Condition Of(Node left, Relation relation, Node right)
    {
        if (!left.IsScalar && !right.IsScalar && !left.Shape.Equals(right.Shape))
        {
            throw new TermwiseException(
                "the sides of a constraint differ in shape: "
                + $"{ShapeModule.describe(left.Shape)} and {ShapeModule.describe(right.Shape)}");
        }

        if (relation != Relation.Equal && !(left.IsReal && right.IsReal))
        {
            throw new TermwiseException("an inequality compares real values, and one side of this one is complex");
        }

        return left.IsFixed && !right.IsFixed
            ? new(null, right, Mirror(relation), left)
            : new(null, left, relation, right);
    }

    private static Relation Mirror(Relation relation) => relation switch
    {
        Relation.AtMost => Relation.AtLeast,
        Relation.AtLeast => Relation.AtMost,
        _ => relation,
    };
}
