using Termwise.Core;
using Termwise.Solvers;

namespace Termwise;

/// <summary>
/// The slopes of the optimal objective with respect to the right sides of constraints and of named bounds.
/// </summary>
internal static class Multipliers
{
    // An interior-point solver stops this short of a bound, at most, relative to the bound's size.
    private const double Reach = 1e-4;

    public static Dictionary<string, NdArray> Of(CompiledProblem problem, Outcome outcome)
    {
        var slopes = new Dictionary<string, NdArray>();
        if (problem.Formulation.Constraints.Length > 0)
        {
            foreach (var (condition, values) in problem.Rows.Split(outcome.Multipliers))
            {
                Add(slopes, condition.Name!, -problem.Sign, values);
            }
        }

        var named = Array.FindAll(problem.Formulation.Bounds, bound => bound.Name is not null);
        if (named.Length > 0)
        {
            var (point, gradient) = (problem.Unpack(outcome.Point), problem.Unpack(outcome.Gradient));
            foreach (var (bound, limit) in named.Zip(problem.EvaluateData([.. named.Select(bound => bound.Right)])))
            {
                var variable = Inputs.NameOf(bound.Left);
                var held = Held(bound.Relation, limit, point[variable], gradient[variable]);
                Add(slopes, bound.Name!, problem.Sign, held);
            }
        }

        return slopes;
    }

    /// <summary>The part of the Lagrangian's gradient that a bound holds back.</summary>
    private static NdArray Held(Relation relation, Tensor limits, NdArray point, NdArray gradient)
    {
        if (relation == Relation.Equal)
        {
            return gradient;
        }

        var held = new double[point.Count];
        for (var i = 0; i < held.Length; i++)
        {
            var (x, slope) = (point.Re[i], gradient.Re[i]);
            var isOn = Math.Abs(x - limits.Re[limits.Count == 1 ? 0 : i]) <= Reach * Math.Max(1, Math.Abs(x));
            held[i] = isOn && (slope > 0) == (relation == Relation.AtLeast) ? slope : 0;
        }

        return new NdArray(point.Lengths, held, []);
    }

    /// <summary>
    /// The halves of a chain share a name, and at most one is active. One that is a scalar stands for all.
    /// </summary>
    private static void Add(Dictionary<string, NdArray> slopes, string name, double factor, NdArray values)
    {
        var known = slopes.GetValueOrDefault(name) ?? 0.0;
        var wider = known.Count > values.Count ? known : values;
        slopes[name] =
            new NdArray(wider.Lengths, Plane(wider.Re, known.Re, values.Re), Plane(wider.Im, known.Im, values.Im));

        double[] Plane(double[] like, double[] before, double[] added) =>
            [.. like.Select((_, i) => Share(before, i, like.Length) + factor * Share(added, i, like.Length))];

        static double Share(double[] plane, int index, int count) =>
            plane.Length == count ? plane[index] : plane.Sum() / count;
    }
}
