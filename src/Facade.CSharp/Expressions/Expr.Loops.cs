using Microsoft.FSharp.Core;
using Termwise.Core;

namespace Termwise;

// Loops and indices. A lambda runs once, on placeholders that have no meaning outside it.
public sealed partial class Expr
{
    /// <summary>The array whose row k is the body's value for k, from 0 to <paramref name="count"/> − 1.</summary>
    /// <param name="count">The number of rows. The time to compile does not depend on it.</param>
    /// <param name="body">Runs once. Its argument is a real scalar, which may be an index.</param>
    public static Expr For(int count, Func<Expr, Expr> body) => For(0, count, body);

    /// <summary>The body's values for k from <paramref name="first"/> to <paramref name="stop"/> − 1.</summary>
    public static Expr For(int first, int stop, Func<Expr, Expr> body) =>
        Make(() => Loops.over("k", first, stop, FuncConvert.FromFunc((Node k) => new[] { NodeOf(body(new(k))) }))[0]);

    /// <summary>The sum of the body's values for k from 0 to <paramref name="count"/> − 1.</summary>
    /// <inheritdoc cref="For(int, Func{Expr, Expr})" path="/param"/>
    public static Expr Sum(int count, Func<Expr, Expr> body) => Sum(0, count, body);

    /// <summary>Their sum for k from <paramref name="first"/> to <paramref name="stop"/> − 1, or 0 if none.</summary>
    public static Expr Sum(int first, int stop, Func<Expr, Expr> body) =>
        Make(() => Loops.sum("k", first, stop, FuncConvert.FromFunc((Node k) => NodeOf(body(new(k))))));

    /// <summary>A recurrence: <paramref name="steps"/> + 1 rows, of which the first is the start.</summary>
    /// <param name="start">A scalar or an array. Every state has its shape.</param>
    /// <param name="steps">How many states follow it.</param>
    /// <param name="step">From row k and k to row k + 1. It runs once, and again if the state turns complex.</param>
    public static Expr Scan(Expr start, int steps, Func<Expr, Expr, Expr> step) =>
        Make(() => Loops.scan(
            NodeOf(start), steps, FuncConvert.FromFunc((Node state, Node k) => NodeOf(step(new(state), new(k))))));

    /// <summary>Rows of zeros, with each of these values or rows added to the row that its index names.</summary>
    /// <param name="index">Whole numbers that hold no variable, in the shape of this array's leading axes.</param>
    /// <param name="rows">The length of the result.</param>
    public Expr Scatter(Expr index, int rows) =>
        Make(() => IndexingModule.scatter(Blame.Nowhere, Node, [NodeOf(index)], [rows]));
}
