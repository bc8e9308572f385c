namespace Termwise.Typed;

/// <summary>An axis that only counts. Declare one as <c>[Size(128)] struct N : IDim;</c>.</summary>
public interface IDim;

/// <summary>
/// An axis along which a physical quantity is sampled. Declare one as
/// <c>[Size(256), Step(1, 2000)] struct X : IAxis&lt;Meter&gt;;</c>.
/// </summary>
/// <typeparam name="TUnit">The unit of the step.</typeparam>
public interface IAxis<TUnit> : IDim
    where TUnit : IUnit;

/// <summary>
/// The axis that a Fourier transform makes: n samples at a step h become n at 1/(n h), in the inverse unit.
/// </summary>
/// <typeparam name="TAxis">The axis before the transform.</typeparam>
public readonly struct Frequency<TAxis> : IDim
    where TAxis : IDim;

/// <summary>The number of elements along an axis.</summary>
/// <param name="count">At least 1.</param>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class SizeAttribute(int count) : Attribute
{
    /// <summary>The number of elements.</summary>
    public int Count => count;
}

/// <summary>The distance between samples along an axis, as a fraction of the axis's unit.</summary>
/// <param name="numerator">The fraction's numerator.</param>
/// <param name="denominator">The fraction's denominator.</param>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class StepAttribute(double numerator, double denominator = 1) : Attribute
{
    /// <summary>The fraction's numerator.</summary>
    public double Numerator => numerator;

    /// <summary>The fraction's denominator.</summary>
    public double Denominator => denominator;
}

/// <summary><see cref="Scalar"/>, or a <c>Shape</c> of one to four axes, outermost first.</summary>
public interface IShape;

/// <summary>The shape with no axes.</summary>
public readonly struct Scalar : IShape;

/// <summary>The shape of a vector.</summary>
public readonly struct Shape<T0> : IShape
    where T0 : IDim;

/// <summary>The shape of a matrix or an image: rows, then columns.</summary>
public readonly struct Shape<T0, T1> : IShape
    where T0 : IDim where T1 : IDim;

/// <summary>A shape of three axes.</summary>
public readonly struct Shape<T0, T1, T2> : IShape
    where T0 : IDim where T1 : IDim where T2 : IDim;

/// <summary>A shape of four axes.</summary>
public readonly struct Shape<T0, T1, T2, T3> : IShape
    where T0 : IDim where T1 : IDim where T2 : IDim where T3 : IDim;
