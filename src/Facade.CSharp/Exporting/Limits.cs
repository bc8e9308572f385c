using Termwise.Core;

namespace Termwise.Exporting;

/// <summary>Bounds and limits as expressions of the parameters, so that they follow data that is replaced.</summary>
internal static class Limits
{
    /// <summary>The tightest lower and upper bounds, packed as the variables are.</summary>
    public static (Node[] Lower, Node[] Upper) OfVariables(Formulation formulation)
    {
        var bounds = formulation.Bounds.ToLookup(bound => Inputs.NameOf(bound.Left));
        return Sides(formulation.Variables.Select(
            variable => (variable, bounds[Inputs.NameOf(variable)].Select(bound => (bound.Relation, bound.Right)))));
    }

    /// <summary>The same for the rows of the general constraints.</summary>
    public static (Node[] Lower, Node[] Upper) OfRows(Formulation formulation, ConstraintRows rows) =>
        Sides(formulation.Constraints.Zip(
            rows.RightSides, (condition, limit) => (limit, new[] { (condition.Relation, limit) }.AsEnumerable())));

    private static (Node[] Lower, Node[] Upper) Sides(
        IEnumerable<(Node Like, IEnumerable<(Relation Relation, Node Limit)> Conditions)> arrays)
    {
        return (
            Side(Relation.AtMost, Operators.find("max"), double.NegativeInfinity),
            Side(Relation.AtLeast, Operators.find("min"), double.PositiveInfinity));

        Node[] Side(Relation opposite, Op tighter, double open) =>
        [
            .. from array in arrays
               from part in array.Like.IsReal ? [Operators.find("re")] : new[] { Operators.find("re"), Operators.find("im") }
               let limits = from each in array.Conditions
                            where each.Relation != opposite
                            select Draft.unary(part, each.Limit)
               let tightest = limits.DefaultIfEmpty(Draft.number(open)).Aggregate((a, b) => Draft.binary(tighter, a, b))
               select Draft.widen(Element.Real, array.Like.Shape, tightest),
        ];
    }
}
