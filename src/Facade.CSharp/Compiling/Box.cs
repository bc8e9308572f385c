using System.Globalization;
using Termwise.Core;

namespace Termwise;

/// <summary>The tightest bounds of every variable, packed as the variables are; infinite where there is none.</summary>
internal sealed class Box
{
    public Box(Condition[] bounds, Workspace data)
    {
        (Lower, Upper) = (new double[data.Point.Length], new double[data.Point.Length]);
        Array.Fill(Lower, double.NegativeInfinity);
        Array.Fill(Upper, double.PositiveInfinity);
        var limits = Interpreter.evaluate(
            Boundary.Function<string, Tensor>(data.ValueOf), [.. bounds.Select(bound => bound.Right)]);
        foreach (var (bound, limit) in bounds.Zip(limits))
        {
            var offset = data.OffsetOf(bound.Left);
            Tighten(bound, offset, limit.Re);
            if (!bound.Left.IsReal)
            {
                Tighten(bound, offset + bound.Left.Count, limit.Im.Length > 0 ? limit.Im : [0]);
            }
        }
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    private void Tighten(Condition bound, int offset, double[] limits)
    {
        var lower = Lower.AsSpan(offset, bound.Left.Count);
        var upper = Upper.AsSpan(offset, lower.Length);
        for (var index = 0; index < lower.Length; index++)
        {
            var limit = limits[limits.Length == 1 ? 0 : index];
            var low = lower[index] = bound.Relation == Relation.AtMost ? lower[index] : Math.Max(lower[index], limit);
            var high = upper[index] = bound.Relation == Relation.AtLeast ? upper[index] : Math.Min(upper[index], limit);
            if (!(low <= high) || double.IsPositiveInfinity(low) || double.IsNegativeInfinity(high))
            {
                throw bound.Place.Complain(Complaint(ElementOf(bound.Left, index), low, high));
            }
        }
    }

    private static string Complaint(string element, double low, double high) =>
        double.IsNaN(low) || double.IsNaN(high) ? $"a bound of {element} is NaN"
        : low > high ? string.Create(
            CultureInfo.InvariantCulture, $"the lower bound of {element}, {low}, is above its upper bound, {high}")
        : $"the bounds of {element} leave it no finite value";

    private static string ElementOf(Node variable, int index)
    {
        var position = ShapeModule.strides(variable.Shape)
            .Zip(variable.Shape, (stride, length) => index / stride % length);
        return Inputs.NameOf(variable) + (variable.IsScalar ? "" : $"[{string.Join(", ", position)}]");
    }
}
