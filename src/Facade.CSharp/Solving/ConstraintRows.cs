using Termwise.Core;

namespace Termwise;

/// <summary>
/// A problem's general constraints as the rows that solvers see, and the way back from rows to names.
/// </summary>
internal sealed class ConstraintRows
{
    private readonly Condition[] conditions;
    private readonly Node[] rows, limits;

    public ConstraintRows(CompiledProblem problem, Node objective)
    {
        conditions = problem.Formulation.Constraints;
        (rows, limits) = (new Node[conditions.Length], new Node[conditions.Length]);
        for (var k = 0; k < conditions.Length; k++)
        {
            // Data stays on the right, where it may be infinite.
            var (left, right) = (conditions[k].Left, conditions[k].Right);
            var difference = Draft.subtract(left, right);
            rows[k] = right.IsFixed ? Draft.widen(difference.Element, difference.Shape, left) : difference;
            limits[k] = right.IsFixed
                ? Draft.widen(difference.Element, difference.Shape, right)
                : Draft.zerosLike(difference);
        }

        Map = new CompiledMap(problem, [objective, .. rows]);
    }

    /// <summary>The objective to minimise, and then the rows.</summary>
    public CompiledMap Map { get; }

    /// <summary>For each condition, the array of its rows.</summary>
    public Node[] LeftSides => rows;

    /// <summary>For each condition, the limit of each row. It holds no variable.</summary>
    public Node[] RightSides => limits;

    /// <summary>The rows' limits, from the current data.</summary>
    public Solvers.Box Limits(Func<Node[], Tensor[]> evaluate)
    {
        var (box, row) = (Solvers.Box.Open(Map.Count - 1), 0);
        foreach (var (condition, values) in conditions.Zip(evaluate(limits)))
        {
            foreach (var limit in values.Re.Concat(values.Im))
            {
                var lower = box.Lower[row] = condition.Relation == Relation.AtMost ? double.NegativeInfinity : limit;
                var upper = box.Upper[row++] = condition.Relation == Relation.AtLeast ? double.PositiveInfinity : limit;
                if (!(lower < double.PositiveInfinity && upper > double.NegativeInfinity))
                {
                    throw condition.Place.Complain(FormattableString.Invariant(
                        $"no finite value meets '{condition.Name}', whose limit is {limit}"));
                }
            }
        }

        return box;
    }

    /// <summary>Each condition's share of some numbers, one a row.</summary>
    public IEnumerable<(Condition Condition, NdArray Values)> Split(double[] byRow) =>
        conditions.Zip(Packed.Unpack(rows, byRow));

    /// <summary>
    /// The Lagrangian's multipliers for the slopes of an earlier solution, where name and shape still match.
    /// </summary>
    /// <param name="slopes">By name.</param>
    /// <param name="sign">1 if the objective is minimised, and -1 if it is maximised.</param>
    public double[] Join(IReadOnlyDictionary<string, NdArray> slopes, double sign)
    {
        var joined = new List<double>();
        foreach (var (condition, zeros) in Split(new double[Map.Count - 1]))
        {
            var known = slopes.GetValueOrDefault(condition.Name!);
            var values = known?.IsComplex == zeros.IsComplex && known.Shape.SequenceEqual(zeros.Shape) ? known : zeros;

            // The two halves of a chain share their slopes, and the sign says whose each one is.
            var finite = values.Re.Concat(values.Im).Select(slope => double.IsFinite(slope) ? slope : 0);
            joined.AddRange(finite.Select(slope => condition.Relation switch
            {
                Relation.AtMost => Math.Max(-sign * slope, 0),
                Relation.AtLeast => Math.Min(-sign * slope, 0),
                _ => -sign * slope,
            }));
        }

        return [.. joined];
    }
}
