using Termwise.Codegen;
using Termwise.Core;
using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>A vector function of a model on flat vectors. Each program is compiled when first needed.</summary>
internal sealed class CompiledMap(VectorFunction function, Workspace data) : ISparseMap
{
    public int Count => function.Count;

    public int Breadth => function.Breadth;

    private CompiledProgram ValueProgram => field ??= Compile([], function.Values);

    private CompiledProgram ForwardProgram => field ??= Compile([function.Directions], function.Changes);

    private CompiledProgram FanProgram =>
        field ??= Breadth == 1 ? ForwardProgram : Compile([[function.Fan]], function.FannedChanges);

    private CompiledProgram ReverseProgram => field ??= Compile([function.Weights], function.Gradients);

    private CompiledProgram HessianProgram =>
        field ??= Compile([function.Weights, function.Directions], function.Curvatures);

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => ValueProgram.Evaluate(x, values);

    public void PushForward(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> change) =>
        ForwardProgram.Evaluate(x, direction, change, []);

    public void PushAllForward(ReadOnlySpan<double> x, ReadOnlySpan<double> directions, Span<double> changes) =>
        FanProgram.Evaluate(x, directions, changes, []);

    public void PullBack(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient) =>
        ReverseProgram.Evaluate(x, weights, gradient, []);

    public unsafe void HessianProduct(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> change)
    {
        var size = data.Point.Length;
        if ((x.Length, weights.Length, direction.Length, change.Length) != (size, Count, size, size)
            || change.Overlaps(x) || change.Overlaps(direction))
        {
            throw new ArgumentException(
                $"The point, the direction and the result need {size} numbers each, of their own.");
        }

        fixed (double* point = x, weighted = weights, along = direction, result = change)
        {
            HessianProgram.EvaluateAt([(nint)point, (nint)weighted, (nint)along, (nint)result]);
        }
    }

    public int[][]? JacobianPattern(long limit) => function.JacobianPattern(limit, data.ValueOf)?.Value;

    public int[][]? HessianPattern(long limit) => function.HessianPattern(limit, data.ValueOf)?.Value;

    private CompiledProgram Compile(Node[][] seeds, Node[] outputs) =>
        data.Compile([function.Variables, .. seeds], [outputs]);
}
