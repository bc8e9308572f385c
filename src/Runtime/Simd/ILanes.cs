namespace Termwise.Runtime;

/// <summary>The operations of one vector width, over which the runtime's loops are written once.</summary>
internal unsafe interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector All(double value);

    static abstract TVector Load(double* source);

    static abstract void Store(double* destination, TVector value);

    /// <summary>Reads only the first lanes' memory. The other lanes are zero.</summary>
    static abstract TVector LoadFirst(double* source, int count);

    static abstract void StoreFirst(double* destination, TVector value, int count);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    static abstract TVector Divide(TVector a, TVector b);

    /// <summary>a·b + c, rounded once where the machine can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>c − a·b, rounded once where the machine can.</summary>
    static abstract TVector MultiplySubtractFrom(TVector a, TVector b, TVector c);

    static abstract TVector Negate(TVector a);

    static abstract TVector Abs(TVector a);

    static abstract TVector Sqrt(TVector a);

    static abstract TVector Floor(TVector a);

    /// <summary>The smaller, or NaN if <paramref name="value"/> is.</summary>
    static abstract TVector AtMost(TVector limit, TVector value);

    /// <summary>The larger, or NaN if <paramref name="value"/> is.</summary>
    static abstract TVector AtLeast(TVector limit, TVector value);

    /// <summary>a &lt; b ? then : otherwise, in each lane.</summary>
    static abstract TVector IfLess(TVector a, TVector b, TVector then, TVector otherwise);

    static abstract bool AllLess(TVector a, TVector b);

    static abstract TVector And(TVector a, TVector b);

    static abstract TVector Xor(TVector a, TVector b);

    static abstract TVector ShiftLeft(TVector a, [ConstantExpected] byte bits);

    static abstract TVector ShiftRight(TVector a, [ConstantExpected] byte bits);

    static abstract TVector Reverse(TVector a);

    static abstract double Sum(TVector a);

    /// <summary>(a₀, b₀, a₂, b₂, …). This and the next three transpose squares, at the machine's own widths.</summary>
    static abstract TVector EvenLanes(TVector a, TVector b);

    /// <summary>(a₁, b₁, a₃, b₃, …).</summary>
    static abstract TVector OddLanes(TVector a, TVector b);

    /// <summary>Every other pair of lanes of a, and then of b.</summary>
    static abstract TVector EvenPairs(TVector a, TVector b);

    static abstract TVector OddPairs(TVector a, TVector b);
}
