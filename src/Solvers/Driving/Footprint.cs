namespace Termwise.Solvers;

/// <summary>The memory that a solve takes beside its model's data and programs.</summary>
internal static class Footprint
{
    /// <summary>The bounds, the start, the last point with its gradient, and the answer.</summary>
    private const int Common = 6;

    /// <summary>Ipopt's iterates, steps and work vectors. The size of its factors is not known beforehand.</summary>
    private const int OfIpopt = 40;

    /// <summary>The scales, the best point, and the probes of a problem with constraints.</summary>
    private const int OfConstrained = 8;

    public static long Doubles(Method method, FlatProblem problem)
    {
        var size = problem.Model.Layout.Length;
        long Constrained(long vectors) => vectors * ((long)size + Models.Packed.length(problem.Model.Rows));
        return (long)Common * size + method switch
        {
            Method.GradientDescent => Descent.Doubles(size, Recall.None),
            Method.LeastSquares => LevenbergMarquardt.Doubles(problem.Residuals.Count, size),
            Method.AugmentedLagrangian => Descent.Doubles(size, Recall.BySize) + Constrained(OfConstrained),
            Method.Ipopt => Constrained(OfConstrained + OfIpopt),
            Method.Custom => Constrained(OfConstrained),
            _ => Descent.Doubles(size, Recall.BySize),
        };
    }
}
