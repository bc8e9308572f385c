using System.Collections.Concurrent;
using Termwise.Typed.Checks;

namespace Termwise.Typed;

/// <summary>What shape and unit types mean at run time.</summary>
internal sealed class Reflected(Type type) : TypeView
{
    private static readonly ConcurrentDictionary<Type, Dimension> Units = new();
    private static readonly ConcurrentDictionary<Type, Sampling[]> Shapes = new();

    public override string? OwnName => NameOf(type);

    public override IReadOnlyList<TypeView> Arguments =>
        Array.ConvertAll(type.GenericTypeArguments, each => new Reflected(each));

    public static Dimension Unit<TUnit>() =>
        Units.GetOrAdd(
            typeof(TUnit),
            unit => Dimension.Of(new Reflected(unit)) ?? throw new TermwiseException(Mistakes.BadUnit(unit.Name)));

    public static Sampling[] Axes<TShape>() =>
        Shapes.GetOrAdd(
            typeof(TShape),
            shape => Array.ConvertAll(
                shape.GenericTypeArguments,
                axis => Sampling.Of(new Reflected(axis)) ?? throw new TermwiseException(Mistakes.BadAxis(axis.Name))));

    public static int[] Lengths<TShape>() => Array.ConvertAll(Axes<TShape>(), axis => axis.Size);

    public override TypeView? Implements(string name) =>
        Array.Find(type.GetInterfaces(), each => each.IsGenericType && NameOf(each) == name) is { } found
            ? new Reflected(found.GenericTypeArguments[0])
            : null;

    public override double[]? Attribute(string name) =>
        type.CustomAttributes.FirstOrDefault(each => NameOf(each.AttributeType) == name)
            ?.ConstructorArguments.Select(argument => System.Convert.ToDouble(argument.Value, null)).ToArray();

    private static string? NameOf(Type type) =>
        type.Assembly == typeof(IUnit).Assembly ? type.Name.Split('`')[0] : null;
}
