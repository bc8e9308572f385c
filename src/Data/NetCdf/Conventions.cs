using Termwise.Data.Binary;

namespace Termwise.Data.NetCdf;

/// <summary>An attribute of a variable: text, or numbers of some type.</summary>
internal sealed record Note(string? Text, double[]? Numbers, ElementType? Element);

/// <summary>What the attributes of a netCDF variable say about its numbers.</summary>
internal sealed class Conventions(ElementType element, Func<string, Note?> find)
{
    private const double FloatFill = 9.969209968386869e36;
    /// <summary>The classic format has only signed types, and an attribute to say that they are not.</summary>
    private readonly bool isUnsigned =
        element.Real.Type is IntegerType && find("_Unsigned")?.Text?.ToUpperInvariant() == "TRUE";

    private NumberType Type => element.Real.Type;

    public static InvalidDataException BareDimension() => new("this is a dimension, which has a length and no values");

    /// <summary>The array unpacked, and refused if it has a hole.</summary>
    public StoredArray Apply(StoredArray stored, Request request) =>
        element.IsComplex ? stored : stored.Then((array, box) =>
        {
            RefuseHoles(array.Re, box);
            Unpack(array.Re, request);
        });

    private void RefuseHoles(double[] values, Box box)
    {
        double[] marks = [.. Numbers("_FillValue") ?? DefaultFill(), .. Numbers("missing_value") ?? []];
        var holes = Array.ConvertAll(marks, mark => Unsigned(AsStored(mark)));
        var range = Limit("valid_range") is [_, _] both ? both : null;
        var least = (range ?? Limit("valid_min")) is [var min, ..] ? Unsigned(AsStored(min)) : double.NaN;
        var greatest = (range ?? Limit("valid_max")) is [.., var max] ? Unsigned(AsStored(max)) : double.NaN;
        for (var offset = 0; offset < values.Length; offset++)
        {
            var value = Unsigned(values[offset]);
            var hole = holes.AsSpan().Contains(value) ? "the fill value or missing_value"
                : value < least || value > greatest ? "outside the valid range"
                : null;
            if (hole is not null)
            {
                throw new InvalidDataException($"the variable has a hole: {box.Describe(offset)} is {hole}");
            }
        }
    }

    private void Unpack(double[] values, Request request)
    {
        var (scale, shift) = (Factor("scale_factor") ?? 1, Factor("add_offset") ?? 0);
        foreach (ref var value in values.AsSpan())
        {
            value = shift == 0 ? Unsigned(value) * scale : Unsigned(value) * scale + shift;
        }

        if (scale != 1 || shift != 0)
        {
            var factors = FormattableString.Invariant($"scale_factor {scale:g7} and add_offset {shift:g7}");
            request.Warn($"the values were unpacked with {factors}; do not apply them again");
        }
    }

    private double Unsigned(double value) => isUnsigned && value < 0 ? value + Math.ScaleB(1, 8 * Type.Size) : value;

    /// <summary>Bytes have none, since all their values are in ordinary use.</summary>
    private double[] DefaultFill() => Type switch
    {
        { Size: 1 } => [],
        IntegerType { IsSigned: true } => [1 - Math.ScaleB(1, 8 * Type.Size - 1)],
        IntegerType => [Math.ScaleB(1, 8 * Type.Size) - 1],
        _ => [FloatFill],
    };

    private double AsStored(double value) => Type is FloatType { Size: sizeof(float) } ? (float)value : value;

    private double[]? Numbers(string name) => find(name) switch
    {
        null => null,
        { Numbers: { } numbers } => numbers,
        var note => double.TryParse(note.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? [number]
            : null,
    };

    /// <summary>Floats that limit whole numbers are meant for the unpacked values, and are not checked.</summary>
    private double[]? Limit(string name) =>
        Type is IntegerType && find(name)?.Element?.Real.Type is not IntegerType ? null : Numbers(name);

    private double? Factor(string name) =>
        find(name) is null ? null
        : Numbers(name) is [var factor] && double.IsFinite(factor) ? factor
        : throw new InvalidDataException($"the variable's {name} is not one number");
}
