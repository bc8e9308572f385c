using System.Numerics;

namespace Termwise.Benchmarks;

/// <summary>
/// A model with seeded data. Its peers get the variables as one flat vector and the parameters as another, in the order
/// in which they are declared, with each complex array as its real plane and then its imaginary one.
/// </summary>
internal sealed class Workload
{
    private readonly Random random = new(1);
    private readonly List<(Expr Input, NdArray Value)> variables = [], parameters = [];

    /// <summary>The name is a model and its sizes, such as "mri 300x200".</summary>
    public Workload(string name)
    {
        var words = name.Split(' ', 'x');
        (Model, Sizes) = (words[0], [.. words[1..].Select(int.Parse)]);
        var objective = Model switch
        {
            "mri" => Mri(),
            "sense" => Sense(),
            "velocity" => Velocity(),
            "denoise" => Denoise(),
            "rosenbrock" => Rosenbrock(),
            "logistic" => Logistic(),
            "network" => Network(),
            _ => throw new ArgumentException($"There is no model called {Model}.", nameof(name)),
        };
        Problem = variables.Concat(parameters).Aggregate(
            Problem.Minimize(objective), (all, one) => all.With(one.Input, one.Value));
    }

    public string Model { get; }

    public int[] Sizes { get; }

    public Problem Problem { get; }

    public double[] Point => Flat(variables.Select(variable => variable.Value));

    public double[] Data => Flat(parameters.Select(parameter => parameter.Value));

    public double[] Gradient(Evaluation evaluation) =>
        Flat(variables.Select(variable => evaluation.Gradient[variable.Input.Name!]));

    private static double[] Flat(IEnumerable<NdArray> arrays) =>
        [.. arrays.SelectMany(array => (double[])[.. array.Real, .. array.Imaginary])];

    private static Expr CrossEntropy(Expr chance, Expr label) =>
        (-label * chance.Log() - (1 - label) * (1 - chance).Log()).Sum();

    private Expr Mri()
    {
        var x = Noise(Expr.Variable("x", Sizes));
        var (mask, measured) = (Bits("mask", Sizes), Noise(Expr.ComplexParameter("measured", Sizes), 100));
        var roughness = (x.Rotate(0, 1) - x).Norm2Sq() + (x.Rotate(1, 0) - x).Norm2Sq();
        return (mask * (x.Ft() - measured)).Norm2Sq() + 3000 * roughness;
    }

    private Expr Sense()
    {
        var x = Noise(Expr.ComplexVariable("x", Sizes[1..]));
        var (coils, mask) = (Noise(Expr.ComplexParameter("coils", Sizes)), Bits("mask", Sizes[1..]));
        var measured = Noise(Expr.ComplexParameter("measured", Sizes), 100);
        var spectra = (coils * x.Broadcast(Sizes)).Ft(1, 2);
        return (mask.Broadcast(Sizes) * (spectra - measured)).Norm2Sq() + 10 * x.Norm2Sq();
    }

    private Expr Velocity()
    {
        var density = Noise(Expr.ComplexVariable("density", Sizes));
        var (u, v, w) =
            (Noise(Expr.Variable("u", Sizes)), Noise(Expr.Variable("v", Sizes)), Noise(Expr.Variable("w", Sizes)));
        var measured = Noise(Expr.ComplexParameter("measured", [4, .. Sizes]), 100);
        Expr Misfit(int scan, Expr speed) =>
            ((density * (0.7 * Complex.ImaginaryOne * speed).Exp()).Ft() - measured[scan]).Norm2Sq();
        var outflow = u.Shift(-1, 0, 0) - u + v.Shift(0, -1, 0) - v + w.Shift(0, 0, -1) - w;
        return Misfit(0, 0) + Misfit(1, u) + Misfit(2, v) + Misfit(3, w) + 1000 * outflow.Norm2Sq();
    }

    private Expr Denoise()
    {
        var (x, noisy) = (Noise(Expr.Variable("x", Sizes)), Noise(Expr.Parameter("noisy", Sizes)));
        var edges = ((x.Rotate(0, 1) - x).Pow(2) + (x.Rotate(1, 0) - x).Pow(2) + 0.01).Sqrt();
        return (x - noisy).Norm2Sq() + 0.3 * edges.Sum();
    }

    private Expr Rosenbrock()
    {
        var x = Noise(Expr.Variable("x", Sizes));
        return 100 * (x[1..] - x[..^1].Pow(2)).Norm2Sq() + (1 - x[..^1]).Norm2Sq();
    }

    private Expr Logistic()
    {
        var weights = Noise(Expr.Variable("weights", Sizes[1]), 0.1);
        var (features, labels) = (Noise(Expr.Parameter("features", Sizes)), Bits("labels", Sizes[..1]));
        return CrossEntropy(1 / (1 + (-features.MatMul(weights)).Exp()), labels) + 0.5 * weights.Norm2Sq();
    }

    private Expr Network()
    {
        var (first, second) =
            (Noise(Expr.Variable("first", Sizes[1..3]), 0.1), Noise(Expr.Variable("second", Sizes[2..])));
        var (features, labels) = (Noise(Expr.Parameter("features", Sizes[..2])), Bits("labels", [Sizes[0], Sizes[3]]));
        var chances = features.MatMul(first).Sigmoid().MatMul(second).Sigmoid();
        return CrossEntropy(chances, labels) + 0.5 * (first.Norm2Sq() + second.Norm2Sq());
    }

    /// <summary>Gives an input values whose real and imaginary parts are spread evenly within a bound.</summary>
    private Expr Noise(Expr input, double bound = 1) => Give(input, () => bound * (2 * random.NextDouble() - 1));

    private Expr Bits(string name, int[] shape) => Give(Expr.Parameter(name, shape), () => random.Next(2));

    private Expr Give(Expr input, Func<double> next)
    {
        double[] Plane() => [.. Enumerable.Range(0, input.Count).Select(_ => next())];
        var value = input.IsComplex
            ? NdArray.FromPlanes(Plane(), Plane(), [.. input.Shape])
            : NdArray.From(Plane(), [.. input.Shape]);
        (Problem.Minimize(input.Norm2Sq()).Variables.Count > 0 ? variables : parameters).Add((input, value));
        return input;
    }
}
