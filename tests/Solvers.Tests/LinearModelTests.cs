using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Solvers.Tests;

public sealed class LinearModelTests
{
    private const int Rows = 12, Size = 5;

    private static readonly Matrix<double> Jacobian = Matrix<double>.Build.Random(Rows, Size, 1);
    private static readonly Vector<double> Residuals = Vector<double>.Build.Random(Rows, 2);
    private static readonly double[] Scales = [1, 2, 0.5, 3, 1];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_room_the_step_is_the_least_squares_one_around_a_held_variable(bool isFactored)
    {
        double[] step = [0, 0, 0, 0, 0.7];
        Assert.True(Linearized(isFactored).Minimize([true, true, true, true, false], Scales, 1e3, 1e-12, step));
        var expected = Jacobian.RemoveColumn(4).Solve(-Residuals - 0.7 * Jacobian.Column(4));
        Assert.Equal([.. expected, 0.7], step, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Without_room_the_step_ends_on_the_radius_and_lowers_the_model(bool isFactored)
    {
        var (model, step) = (Linearized(isFactored), Vector<double>.Build.Dense(Size));
        Assert.False(model.Minimize([true, true, true, true, true], Scales, 0.1, 1e-12, step.AsArray()));
        Assert.Equal(0.1, step.PointwiseMultiply(Vector<double>.Build.Dense(Scales)).L2Norm(), 0.002);
        Assert.True((Residuals + Jacobian * step).L2Norm() < Residuals.L2Norm());
        Assert.Equal(Math.Pow((Jacobian * step).L2Norm(), 2), model.Curvature(step.AsArray()), 1e-12);
    }

    private static ILinearModel Linearized(bool isFactored)
    {
        ILinearModel model = isFactored
            ? new FactoredModel(new Linear(), Size)
            : new MatrixFreeModel(new Linear(), Size, new Watch(1));
        model.Linearize(new double[Size], Residuals.AsArray(), new double[Size], new double[Size]);
        return model;
    }

    private sealed class Linear : IMap
    {
        public int Count => Rows;

        public void Evaluate(ReadOnlySpan<double> x, Span<double> values) =>
            (Residuals + Jacobian * Of(x)).AsArray().CopyTo(values);

        public void PushForward(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> change) =>
            (Jacobian * Of(direction)).AsArray().CopyTo(change);

        public void PullBack(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient) =>
            (Of(weights) * Jacobian).AsArray().CopyTo(gradient);

        private static Vector<double> Of(ReadOnlySpan<double> values) => Vector<double>.Build.Dense(values.ToArray());
    }
}
