using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>An operand as it is written, and what its type says. What a type parameter hides is null.</summary>
internal sealed class Value
{
    private readonly IReadOnlyList<TypeView>? arguments;

    public Value(IOperation operation)
        : this(Written(operation), Written(operation).Type)
    {
    }

    public Value(IOperation operation, ITypeSymbol? type)
    {
        Operation = operation;
        var view = type is null ? null : new SymbolView(type);
        arguments = (view?.As("IOperand") ?? view?.As("Inequality"))?.Arguments;
        IsSignal = view?.OwnName == "Signal";
    }

    public IOperation Operation { get; }

    public Location Place => Operation.Syntax.GetLocation();

    public bool IsTyped => arguments is not null;

    public bool IsSignal { get; }

    public Dimension? Unit => arguments is null ? null : Dimension.Of(arguments[1]);

    /// <summary>The axes, each null if it is a type parameter.</summary>
    public Sampling?[]? Axes => arguments?[0].OwnName is null ? null : [.. arguments[0].Arguments.Select(Sampling.Of)];

    public Sampling[]? KnownAxes => Axes is { } axes && !axes.Contains(null) ? [.. axes.OfType<Sampling>()] : null;

    public bool IsReal => Element == "R";

    public bool IsComplex => Element == "C" || IsComplexNumber(Operation.Type);

    public double? Number =>
        Operation.ConstantValue.Value is int or long or uint or ulong or short or byte or float or double
        ? Convert.ToDouble(Operation.ConstantValue.Value, null)
        : null;

    /// <summary>The arguments that fill a params array, if they are written out.</summary>
    public Value[]? Items => Operation switch
    {
        IArrayCreationOperation { Initializer: { } list } => [.. list.ElementValues.Select(item => new Value(item))],
        ICollectionExpressionOperation list when !list.Elements.OfType<ISpreadOperation>().Any() =>
            [.. list.Elements.Select(item => new Value(item))],
        _ => null,
    };

    private string? Element => arguments is { Count: 3 } ? arguments[2].OwnName : null;

    public static bool IsComplexNumber(ITypeSymbol? type) =>
        type?.Name == "Complex" && type.ContainingNamespace.Name == "Numerics";

    private static IOperation Written(IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true } conversion ? Written(conversion.Operand) : operation;
}
