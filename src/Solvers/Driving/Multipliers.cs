using Termwise.Core;
using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>
/// Between the weights of the Lagrangian, one a row, and what users see: by name, the slopes of the optimal objective
/// with respect to the right sides of constraints and of named bounds.
/// </summary>
internal static class Multipliers
{
    // An interior-point solver stops this short of a bound, at most, relative to the bound's size.
    private const double Reach = 1e-4;

    public static Dictionary<string, Tensor> ByName(Instance instance, Outcome outcome)
    {
        var (model, slopes) = (instance.Model, new Dictionary<string, Tensor>());
        if (model.Constraints.Length > 0)
        {
            foreach (var (condition, values) in model.Constraints.Zip(Packed.unpack(model.Rows, outcome.Multipliers)))
            {
                Add(slopes, condition.Name.Value, -model.Sign, values);
            }
        }

        var named = Array.FindAll(model.Bounds, bound => bound.Name is not null);
        if (named.Length > 0)
        {
            var (point, gradient) = (model.Layout.Unpack(outcome.Point), model.Layout.Unpack(outcome.Gradient));
            foreach (var (bound, limit) in named.Zip(instance.Data.Evaluate([.. named.Select(bound => bound.Right)])))
            {
                var variable = Symbol.name(bound.Left);
                Add(slopes, bound.Name.Value, model.Sign, Held(bound, limit, point[variable], gradient[variable]));
            }
        }

        return slopes;
    }

    /// <summary>The weights for the slopes of an earlier solution, where name and shape still match.</summary>
    public static double[] ByRow(Model model, IReadOnlyDictionary<string, Tensor> slopes)
    {
        var weights = new List<double>();
        foreach (var (condition, row) in model.Constraints.Zip(model.Rows))
        {
            var known = slopes.GetValueOrDefault(condition.Name.Value);
            var values = known is not null && known.Element.Equals(row.Element) && known.Shape.Equals(row.Shape)
                ? known.Re.Concat(known.Im).Select(slope => double.IsFinite(slope) ? slope : 0)
                : new double[Packed.length([row])];

            // The two halves of a chain share their slopes, and the sign says whose each one is.
            var least = condition.LimitsBelow ? double.NegativeInfinity : 0;
            var most = condition.LimitsAbove ? double.PositiveInfinity : 0;
            weights.AddRange(values.Select(slope => Math.Clamp(-model.Sign * slope, least, most)));
        }

        return [.. weights];
    }

    /// <summary>The part of the Lagrangian's gradient that a bound holds back.</summary>
    private static Tensor Held(Condition bound, Tensor limits, Tensor point, Tensor gradient)
    {
        if (bound.LimitsBelow && bound.LimitsAbove)
        {
            return gradient;
        }

        var held = new double[point.Count];
        for (var i = 0; i < held.Length; i++)
        {
            var (x, slope) = (point.Re[i], gradient.Re[i]);
            var isOn = Math.Abs(x - limits.Re[limits.Count == 1 ? 0 : i]) <= Reach * Math.Max(1, Math.Abs(x));
            held[i] = isOn && (slope > 0) == bound.LimitsBelow ? slope : 0;
        }

        return new Tensor(point.Shape, held, []);
    }

    /// <summary>
    /// The halves of a chain share a name, and at most one is active. One that is a scalar stands for all.
    /// </summary>
    private static void Add(Dictionary<string, Tensor> slopes, string name, double factor, Tensor values)
    {
        var known = slopes.GetValueOrDefault(name) ?? new Tensor([], [0], []);
        var wider = known.Count > values.Count ? known : values;
        slopes[name] =
            new Tensor(wider.Shape, Plane(wider.Re, known.Re, values.Re), Plane(wider.Im, known.Im, values.Im));

        double[] Plane(double[] like, double[] before, double[] added) =>
            [.. like.Select((_, i) => Share(before, i, like.Length) + factor * Share(added, i, like.Length))];

        static double Share(double[] plane, int index, int count) =>
            plane.Length == count ? plane[index] : plane.Sum() / count;
    }
}
