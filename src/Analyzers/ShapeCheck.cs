using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>Shapes and element types where a typed expression meets the untyped API, or is given a new shape.</summary>
internal static class ShapeCheck
{
    public static Diagnostic? Find(Call call) => call.Name switch
    {
        "Minimize" or "Maximize" when call.Typed(0) is { } objective => Objective(objective),
        "With" or "Set" when call.Typed(1) is { } symbol => Data(symbol, call.Operands[2]),
        "Constant" when call.Result.IsTyped => Data(call.Result, call.Operands[0]),
        "Complex" when !call.Result.IsTyped && call.Typed(0) is { } re && call.Typed(1) is { } im =>
            Parts(call, re, im),
        "Atan2" or "Hypot" or "Amax" or "Amin" or "LogSumExp" when call.Operands.Any(operand => operand.IsComplex) =>
            Finding.Elements.At(
                call.Place, $"'{call.Name.ToLowerInvariant()}' takes real operands, and this one is complex"),
        "Atan2" or "Hypot" or "XLogY" when !call.Result.IsTyped && call.Typed(0) is { } a && call.Typed(1) is { } b =>
            Pair(call, a, b),
        "Convolve" when call.Typed(0)?.KnownAxes is { } axes && call.Typed(1)?.KnownAxes is { } kernel =>
            Finding.Shapes.At(call.Place, Mistakes.Kernel(axes, kernel, call.Result.IsSignal)),
        "op_Multiply" =>
            Scale(call, call.Operands[0], call.Operands[1]) ?? Scale(call, call.Operands[1], call.Operands[0]),
        "op_Division" => Scale(call, call.Operands[1], call.Operands[0]),
        "Slice" => null,
        _ when call.StatesResult && call.Typed(0)?.KnownAxes is { } own && call.Result.KnownAxes is { } stated =>
            Finding.Shapes.At(call.Place, Rearranged(call, own, stated)),
        _ => null,
    };

    private static Diagnostic? Objective(Value objective) =>
        objective.Axes is { Length: > 0 }
            ? Finding.Shapes.At(
                objective.Place, "an objective must be a scalar, and this one is an array; take its Sum() or Norm2Sq()")
            : Finding.Elements.At(
                objective.Place, objective.IsComplex ? "an objective must be real, and this one is complex" : null);

    private static Diagnostic? Data(Value symbol, Value data)
    {
        var (rank, element) = data.Operation.Type switch
        {
            IArrayTypeSymbol array => (array.Rank, array.ElementType),
            INamedTypeSymbol { TypeArguments.Length: 1 } generic =>
                (generic.Name switch { "Vector" => 1, "Matrix" => 2, _ => (int?)null }, generic.TypeArguments[0]),
            var other => (null, other),
        };
        if (symbol.IsReal && Value.IsComplexNumber(element))
        {
            return Finding.Elements.At(data.Place, "the data is complex, but real numbers are needed");
        }

        var sizes = (data.Operation as IArrayCreationOperation)?.DimensionSizes.Select(size => size.ConstantValue.Value)
            .ToArray();
        var mistake = symbol.KnownAxes is { } axes && sizes is not null && sizes.All(size => size is int)
            ? Mistakes.Misshapen(
                "the data", [.. sizes.Select(size => new Sampling((int)size!, 1, null))], axes, bySampling: false)
            : rank is not null && symbol.Axes?.Length is { } wanted && rank != wanted
            ? $"the data has {rank} {(rank == 1 ? "axis" : "axes")}, not {wanted}"
            : null;
        return Finding.Shapes.At(data.Place, mistake);
    }

    /// <summary>Two typed parts reach the untyped overload if one is a scalar, or if they do not fit.</summary>
    private static Diagnostic? Parts(Call call, Value re, Value im) =>
        re.IsComplex || im.IsComplex
            ? Finding.Elements.At(call.Place, "the parts of a complex number are real")
            : re.Axes is { Length: 0 } || im.Axes is { Length: 0 } ? null
            : Finding.Shapes.At(call.Place, "the real and imaginary parts must have one shape, and be of one layer");

    /// <summary>Two real operands reach the untyped overload if one is a scalar, or if they do not fit.</summary>
    private static Diagnostic? Pair(Call call, Value a, Value b) =>
        a.IsReal && b.IsReal && a.Axes is not { Length: 0 } && b.Axes is not { Length: 0 }
            ? Finding.Shapes.At(call.Place, $"the operands of {call.Name.ToLowerInvariant()} must have one shape")
            : null;

    private static Diagnostic? Scale(Call call, Value scalar, Value array) =>
        scalar.IsComplex && (!scalar.IsTyped || scalar.Axes is { Length: 0 }) && array.IsReal
            && array.Axes is { Length: > 0 }
            ? Finding.Elements.At(call.Place, Mistakes.ComplexScale)
            : null;

    private static string? Rearranged(Call call, Sampling[] own, Sampling[] stated)
    {
        var axes = call.Operands.Length == 2 && call.Operands[1].Items is { } items
            && items.All(item => item.Number is not null)
            ? items.Select(item => (int)item.Number!.Value).ToArray()
            : call.Operands.Length == 1 ? [] : null;
        return axes is null ? null : Rearrangement.Mistake(call.Name, own, axes, stated, call.Operands[0].IsSignal);
    }
}
