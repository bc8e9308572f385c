namespace Termwise.Typed.Checks;

/// <summary>A unit, reduced to the exponents of the seven SI base units.</summary>
internal sealed class Dimension
{
    public static readonly Dimension None = new(new double[7]);

    /// <summary>Ends a unit that is defined by itself.</summary>
    private const int MaxDepth = 200;

    /// <summary>Thirds are not exact.</summary>
    private const double Tolerance = 1e-9;

    private static readonly string[] Names = ["Kilogram", "Meter", "Second", "Ampere", "Kelvin", "Mole", "Candela"];
    private static readonly string[] Symbols = ["kg", "m", "s", "A", "K", "mol", "cd"];

    private readonly double[] exponents;

    private Dimension(double[] exponents) => this.exponents = exponents;

    public bool IsNone => Matches(None);

    /// <summary>Null for a type parameter, and for a type that is not defined from the base units.</summary>
    public static Dimension? Of(TypeView unit) => Of(unit, depth: 0);

    public Dimension Times(Dimension other) => new([.. exponents.Zip(other.exponents, (a, b) => a + b)]);

    public Dimension Power(double power) =>
        new([.. exponents.Select(exponent => exponent == 0 ? 0 : exponent * power)]);

    public bool Matches(Dimension other) =>
        exponents.Zip(other.exponents, (a, b) => Math.Abs(a - b) < Tolerance).All(isEqual => isEqual);

    /// <summary>As in m/s, kg/(s^2 A) and 1.</summary>
    public override string ToString()
    {
        var (above, below) = (Factors(1), Factors(-1));
        var numerator = above.Length == 0 ? "1" : string.Join(" ", above);
        return below.Length switch
        {
            0 => numerator,
            1 => $"{numerator}/{below[0]}",
            _ => $"{numerator}/({string.Join(" ", below)})",
        };
    }

    private static Dimension? Of(TypeView unit, int depth)
    {
        Dimension? Part(int index) => Of(unit.Arguments[index], depth + 1);

        return unit.OwnName switch
        {
            _ when depth > MaxDepth => null,
            "One" => None,
            "Times" => Part(0) is { } left && Part(1) is { } right ? left.Times(right) : null,
            "Per" => Part(0) is { } above && Part(1) is { } below ? above.Times(below.Power(-1)) : null,
            "Root" => Part(0)?.Power(0.5),
            "CubeRoot" => Part(0)?.Power(1.0 / 3),
            { } name when Names.Contains(name) => new([.. Names.Select(each => each == name ? 1.0 : 0)]),
            _ => unit.Implements("IUnit") is { } definition ? Of(definition, depth + 1) : null,
        };
    }

    private string[] Factors(int sign) =>
    [
        .. Symbols.Zip(exponents, (symbol, exponent) => (Symbol: symbol, Power: Math.Round(sign * exponent, 6)))
            .Where(factor => factor.Power > 0)
            .Select(factor =>
                factor.Symbol + (factor.Power == 1 ? "" : FormattableString.Invariant($"^{factor.Power}"))),
    ];
}
