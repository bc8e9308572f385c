namespace Termwise.Solvers;

/// <summary>A way of solving. It has the names and the numbers of the public enum <c>Solver</c>.</summary>
internal enum Method
{
    Auto,
    GradientDescent,
    Lbfgs,
    Lbfgsb,
    LeastSquares,
    AugmentedLagrangian,
    Ipopt,
    Custom,
}
