namespace Termwise.Typed;

/// <summary>An expression of either typed layer, as operators take it. A real one serves as a complex one.</summary>
/// <typeparam name="TShape">The shape.</typeparam>
/// <typeparam name="TUnit">The unit of the values.</typeparam>
/// <typeparam name="TElement"><see cref="R"/> or <see cref="C"/>.</typeparam>
public interface IOperand<TShape, TUnit, out TElement>
{
    /// <summary>The same expression without its types.</summary>
    Expr Untyped { get; }
}

/// <summary>
/// An expression of the layer without units, as operators take it. Beside a signal it is a pure number.
/// </summary>
/// <typeparam name="TShape">The shape.</typeparam>
/// <typeparam name="TElement"><see cref="R"/> or <see cref="C"/>.</typeparam>
public interface IExpr<TShape, out TElement> : IOperand<TShape, One, TElement>;
