using Microsoft.CodeAnalysis;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>Which operations need equal units, and which need pure numbers.</summary>
internal static class UnitCheck
{
    public static Diagnostic? Find(Call call) => Finding.Units.At(call.Place, call.Name switch
    {
        "op_Addition" => Unequal(call, Mistakes.Add),
        "op_Subtraction" => Unequal(call, Mistakes.Subtract),
        "op_LessThanOrEqual" or "op_GreaterThanOrEqual" or "EqualTo" or "Min" or "Max" =>
            Unequal(call, Mistakes.Compare),
        "Complex" => Unequal(call, Mistakes.Join),
        "Atan2" => Unequal(call, Mistakes.Atan2),
        "Hypot" => Unequal(call, Mistakes.Hypot),
        "Interp" => Unequal(call, Mistakes.LookUp),
        "XLogY" => NotPure("Log", call.Operands[1]),
        "Inject" => Unequal(call, Mistakes.Replace),
        "Subst" or "Taylor" => Unequal(call.Typed(1)?.Unit, call.Typed(2)?.Unit, Mistakes.Replace),
        "In" => Unequal(call.Typed(0)?.Unit, call.Result.Unit, Mistakes.Convert),
        "Pow" when call.StatesResult => Power(call),
        "Exp" or "Log" or "Log1p" or "Expm1" or "Sigmoid" or "Softplus" or "Pow"
            or "Sin" or "Cos" or "Tan" or "Sinh" or "Cosh" or "Tanh"
            or "Asin" or "Acos" or "Atan" or "Asinh" or "Acosh" or "Atanh"
            or "Log10" or "Log2" or "Erf" or "Erfc" or "Lgamma" or "Digamma" or "Floor"
            or "Prod" or "LogSumExp" or "Softmax" or "LogDet" =>
            call.Operands.Select(operand => NotPure(call.Name, operand)).FirstOrDefault(mistake => mistake is not null),
        _ => null,
    });

    private static string? NotPure(string function, Value operand) =>
        operand.Unit is { } unit ? Mistakes.NotPure(function, unit) : null;

    private static string? Unequal(Call call, string template)
    {
        static Dimension? UnitOf(Value value, Value other) =>
            value.Number is { } number && other.Unit is { } unit ? Mistakes.OfNumber(number, unit) : value.Unit;

        var (left, right) = (call.Operands[0], call.Operands[1]);
        return Unequal(UnitOf(left, right), UnitOf(right, left), template);
    }

    private static string? Unequal(Dimension? left, Dimension? right, string template) =>
        left is null || right is null ? null : Mistakes.Unequal(template, left, right);

    private static string? Power(Call call) =>
        call.Operands[0].Unit is { } unit && call.Operands[1].Number is { } exponent && call.Result.Unit is { } stated
            ? Mistakes.Power(unit, exponent, stated)
            : null;
}
