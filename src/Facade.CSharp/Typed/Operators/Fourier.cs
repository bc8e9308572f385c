namespace Termwise.Typed;

/// <summary>
/// Fourier transforms of signals. They keep the unit of the values, and turn each axis to frequency and back.
/// </summary>
public static class Fourier
{
    /// <summary>The transform over all axes, as NumPy's <c>fftn</c>.</summary>
    public static Signal<Shape<Frequency<T0>>, TUnit, C> Ft<T0, TUnit>(
        this IOperand<Shape<T0>, TUnit, C> x)
        where T0 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ft());

    /// <summary>The inverse transform over all axes, as NumPy's <c>ifftn</c>.</summary>
    public static Signal<Shape<T0>, TUnit, C> Ift<T0, TUnit>(
        this IOperand<Shape<Frequency<T0>>, TUnit, C> x)
        where T0 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ift());

    /// <summary>The transform over all axes, as NumPy's <c>fftn</c>.</summary>
    public static Signal<Shape<Frequency<T0>, Frequency<T1>>, TUnit, C> Ft<T0, T1, TUnit>(
        this IOperand<Shape<T0, T1>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ft());

    /// <summary>The inverse transform over all axes, as NumPy's <c>ifftn</c>.</summary>
    public static Signal<Shape<T0, T1>, TUnit, C> Ift<T0, T1, TUnit>(
        this IOperand<Shape<Frequency<T0>, Frequency<T1>>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ift());

    /// <summary>The transform over all axes, as NumPy's <c>fftn</c>.</summary>
    public static Signal<Shape<Frequency<T0>, Frequency<T1>, Frequency<T2>>, TUnit, C> Ft<T0, T1, T2, TUnit>(
        this IOperand<Shape<T0, T1, T2>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where T2 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ft());

    /// <summary>The inverse transform over all axes, as NumPy's <c>ifftn</c>.</summary>
    public static Signal<Shape<T0, T1, T2>, TUnit, C> Ift<T0, T1, T2, TUnit>(
        this IOperand<Shape<Frequency<T0>, Frequency<T1>, Frequency<T2>>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where T2 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ift());

    /// <summary>The transform over all axes, as NumPy's <c>fftn</c>.</summary>
    public static Signal<Shape<Frequency<T0>, Frequency<T1>, Frequency<T2>, Frequency<T3>>, TUnit, C>
        Ft<T0, T1, T2, T3, TUnit>(
        this IOperand<Shape<T0, T1, T2, T3>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where T2 : IDim where T3 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ft());

    /// <summary>The inverse transform over all axes, as NumPy's <c>ifftn</c>.</summary>
    public static Signal<Shape<T0, T1, T2, T3>, TUnit, C> Ift<T0, T1, T2, T3, TUnit>(
        this IOperand<Shape<Frequency<T0>, Frequency<T1>, Frequency<T2>, Frequency<T3>>, TUnit, C> x)
        where T0 : IDim where T1 : IDim where T2 : IDim where T3 : IDim where TUnit : IUnit =>
        new(x.Untyped.Ift());
}
