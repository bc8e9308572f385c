using System.Globalization;

namespace Termwise.Typed.Checks;

/// <summary>
/// One axis: how many samples, how far apart, and in what unit. An axis that only counts has no unit.
/// </summary>
internal sealed class Sampling(int size, double step, Dimension? unit)
{
    private const double Tolerance = 1e-9;

    public int Size => size;

    public double Step => step;

    public Dimension? Unit => unit;

    /// <summary>Null for a type parameter, and for a type that lacks a part of its declaration.</summary>
    public static Sampling? Of(TypeView axis)
    {
        if (axis.OwnName == "Frequency")
        {
            return Of(axis.Arguments[0])?.Transformed();
        }

        if (axis.Attribute("SizeAttribute") is not { Length: 1 } sizes || sizes[0] < 1)
        {
            return null;
        }

        if (axis.Implements("IAxis") is not { } unit)
        {
            return new((int)sizes[0], 1, null);
        }

        var step = axis.Attribute("StepAttribute") is { Length: 2 } fraction ? fraction[0] / fraction[1] : 0;
        return step is > 0 and <= double.MaxValue && Dimension.Of(unit) is { } dimension
            ? new((int)sizes[0], step, dimension)
            : null;
    }

    /// <summary>The frequency axis, whose own frequency axis is this one again.</summary>
    public Sampling Transformed() => unit is null ? this : new(size, 1 / (size * step), unit.Power(-1));

    public Sampling Sliced(int count, int stride) =>
        new(count, unit is null ? 1 : step * Math.Abs((double)stride), unit);

    public bool Matches(Sampling other) =>
        size == other.Size && Math.Abs(step - other.Step) <= Tolerance * step
        && (unit is null ? other.Unit is null : other.Unit is not null && unit.Matches(other.Unit));

    /// <summary>As in "10 at 200 1/m".</summary>
    public override string ToString() =>
        unit is null ? $"{size}" : $"{size} at {step.ToString("G9", CultureInfo.InvariantCulture)} {unit}";
}
