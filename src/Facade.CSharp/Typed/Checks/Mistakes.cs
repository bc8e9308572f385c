using System.Globalization;

namespace Termwise.Typed.Checks;

/// <summary>What is wrong, in the words of mathematics. A method gives null where nothing is.</summary>
internal static class Mistakes
{
    public const string Add = "cannot add {0} to {1}";
    public const string Subtract = "cannot subtract {1} from {0}";
    public const string Compare = "cannot compare {0} with {1}";
    public const string Replace = "cannot put {1} in the place of {0}";
    public const string Convert = "cannot convert {0} to {1}";
    public const string Join = "a complex number cannot have a real part in {0} and an imaginary part in {1}";
    public const string LookUp = "cannot look up {0} in a table whose xs are {1}";
    public const string Atan2 = "atan2 needs equal units, not {0} and {1}";
    public const string Hypot = "hypot needs equal units, not {0} and {1}";

    public const string ComplexScale =
        "cannot scale a real array by a complex scalar; promote the array with ToComplex()";

    public static string? Unequal(string template, Dimension left, Dimension right) =>
        left.Matches(right)
            ? null
            : string.Format(CultureInfo.InvariantCulture, template, Describe(left), Describe(right));

    /// <summary>A number has no unit, but zero and infinity are the same in every unit.</summary>
    public static Dimension OfNumber(double number, Dimension other) =>
        number == 0 || double.IsInfinity(number) ? other : Dimension.None;

    public static string? NotPure(string function, Dimension argument) =>
        argument.IsNone ? null
        : function == "Pow" ? $"this power needs pure numbers, not {argument}; use Squared(), Sqrt() or Pow<TUnit>()"
        : $"{function.ToLowerInvariant()} needs a pure number, not {argument}";

    public static string? Power(Dimension unit, double exponent, Dimension stated) =>
        unit.Power(exponent).Matches(stated)
            ? null
            : $"{Describe(unit)} to the power {exponent.ToString(CultureInfo.InvariantCulture)} "
                + $"is {Describe(unit.Power(exponent))}, not {Describe(stated)}";

    /// <summary>Holds the axes that an operation gives against those of the type named for it.</summary>
    public static string? Misshapen(
        string what, IReadOnlyList<Sampling> found, IReadOnlyList<Sampling> stated, bool bySampling) =>
        found.Count == stated.Count
            && found.Zip(stated, (a, b) => bySampling ? a.Matches(b) : a.Size == b.Size).All(fits => fits)
            ? null
            : $"{what} is {Describe(found, bySampling)}, not {Describe(stated, bySampling)}";

    /// <summary>A kernel has any sizes, but an axis of it that is sampled has the step of the signal's.</summary>
    public static string? Kernel(Sampling[] axes, Sampling[] kernel, bool bySampling) =>
        axes.Length != kernel.Length
            ? $"the kernel needs as many axes as {Describe(axes, bySampling)}, and is {Describe(kernel, bySampling)}"
        : bySampling && axes.Zip(kernel, (a, k) => k.Unit is null || k.Matches(a.Sliced(k.Size, 1))).Contains(false)
            ? $"the kernel needs the steps of {Describe(axes, bySampling)}, and is {Describe(kernel, bySampling)}"
        : null;

    public static string BadUnit(string name) =>
        $"the unit {name} must be defined from other units, as in 'struct Speed : IUnit<Per<Meter, Second>>'";

    public static string BadAxis(string name) =>
        $"the axis {name} needs a positive [Size] and, if it is an IAxis, a positive [Step] and a defined unit";

    public static string Describe(IReadOnlyList<Sampling> axes, bool bySampling) =>
        axes.Count == 0
            ? "a scalar"
            : $"[{string.Join(", ", axes.Select(axis => bySampling ? $"{axis}" : $"{axis.Size}"))}]";

    private static string Describe(Dimension unit) => unit.IsNone ? "a pure number" : unit.ToString();
}
