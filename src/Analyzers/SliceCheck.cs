using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>
/// Holds constant subscripts against the sizes of their axes, by the rules and in the words of the kernel.
/// </summary>
internal sealed class SliceCheck
{
    /// <summary>The axes of the slice, each null if it depends on something that is not constant.</summary>
    private readonly List<Sampling?> kept = [];

    private bool isRankKnown = true;

    public static Diagnostic? Find(Call call)
    {
        if (call.Name is not ("Slice" or "Inject" or "this[]") || call.Typed(0) is not { Axes: { } axes } array
            || call.Operands.Last().Items is not { } subscripts)
        {
            return null;
        }

        if (subscripts.Length > axes.Length)
        {
            return Finding.Shapes.At(
                subscripts[axes.Length].Place, $"there are more subscripts than the array's {axes.Length} axes");
        }

        var check = new SliceCheck();
        for (var axis = 0; axis < subscripts.Length; axis++)
        {
            if (check.Cut(axes[axis], subscripts[axis].Operation) is { } mistake)
            {
                return Finding.Shapes.At(subscripts[axis].Place, mistake);
            }
        }

        check.kept.AddRange(axes.Skip(subscripts.Length));
        var stated = (call.Name == "Inject" ? call.Operands[1] : call.Result).Axes;
        return stated is null ? null : Finding.Shapes.At(call.Place, check.Compare(stated, array.IsSignal));
    }

    /// <summary>A position as Python writes it, or null if it is not constant.</summary>
    private static int? Position(IOperation operation, int size) => new Value(operation).Operation switch
    {
        { ConstantValue.Value: int position } => position,
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat, Operand.ConstantValue.Value: int back } =>
            back == 0 ? size : -back,
        _ => null,
    };

    private static bool IsLeftOut(IOperation? operation) =>
        operation is null or IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null } }
        || (operation is IConversionOperation conversion && IsLeftOut(conversion.Operand));

    private static string? Outside(string role, int? position, int most, int size) =>
        position < -size || position > most ? $"{role} {position} is past the axis's {size} elements" : null;

    private string? Cut(Sampling? axis, IOperation subscript)
    {
        if (subscript is IRangeOperation range)
        {
            return Cut(axis, range.LeftOperand, range.RightOperand, 1);
        }

        if (Call.Of(subscript) is { Name: "Slice", Operands: var parts })
        {
            return Cut(axis, parts[0].Operation, parts[1].Operation, (int?)parts[2].Number);
        }

        isRankKnown &= subscript.Type?.Name != "Subscript";
        if (subscript.Type?.Name == "Range")
        {
            kept.Add(null);
        }

        return axis is null ? null : Outside("index", Position(subscript, axis.Size), axis.Size - 1, axis.Size);
    }

    private string? Cut(Sampling? axis, IOperation? from, IOperation? to, int? stride)
    {
        kept.Add(null);
        if (axis is null || stride is not { } step)
        {
            return null;
        }

        var size = axis.Size;
        var (start, end) = (IsLeftOut(from) ? null : Position(from!, size), IsLeftOut(to) ? null : Position(to!, size));
        var mistake = step == 0
            ? "a slice's step cannot be 0"
            : Outside("start", start, size - 1, size) ?? Outside("end", end, size, size);
        var first = IsLeftOut(from) ? (step > 0 ? 0 : size - 1) : start < 0 ? start + size : start;
        var stop = IsLeftOut(to) ? (step > 0 ? size : -1) : end < 0 ? end + size : end;
        if (mistake is not null || (stop - first) * Math.Sign(step) is not { } distance)
        {
            return mistake;
        }

        var count = (int)((distance - 1) / Math.Abs((long)step)) + 1;
        kept[kept.Count - 1] = axis.Sliced(count, count == 1 ? 1 : step);
        return distance > 0 ? null : $"the slice takes none of the axis's {size} elements";
    }

    /// <summary>An axis that only one side knows is given the benefit of the doubt.</summary>
    private string? Compare(Sampling?[] stated, bool bySampling)
    {
        var found = kept.Select((axis, index) => axis ?? stated.ElementAtOrDefault(index)).ToArray();
        var wanted = stated.Select((axis, index) => axis ?? kept.ElementAtOrDefault(index)).ToArray();
        return !isRankKnown ? null
            : !found.Contains(null) && !wanted.Contains(null)
                ? Mistakes.Misshapen("the slice", found!, wanted!, bySampling)
            : found.Length != wanted.Length ? $"the slice keeps {found.Length} of the axes, not {wanted.Length}"
            : null;
    }
}
