// Reconstructs an MRI image from half of its Fourier samples (Thai 2021, section 1.4).
// With no argument it scans a phantom. Given a folder, it reads kspace.h5, mask.h5 and bound.h5 there.
using System.Diagnostics;
using Termwise;
using Termwise.Examples;
using Termwise.Typed;

try
{
    var scan = args is [var folder] ? Scan.Read(folder) : Scan.Simulate();
    var clock = Stopwatch.StartNew();

    var x = Expr<Shape<N, N>, R>.Variable("x");
    var mask = Expr<Shape<N, N>, R>.Parameter("mask");
    var m = Expr<Shape<N, N>, C>.Parameter("m");
    var lower = Expr<Shape<N, N>, R>.Parameter("lower");
    var upper = Expr<Shape<N, N>, R>.Parameter("upper");
    var roughness = (x.Rotate(0, 1) - x).Norm2Sq() + (x.Rotate(1, 0) - x).Norm2Sq();

    var solution = Problem
        .Minimize((mask * (x.Ft() - m)).Norm2Sq() + 3000 * roughness)
        .SubjectTo(lower <= x <= upper)
        .With(mask, scan.Mask)
        .With(m, scan.KSpace)
        .With(lower, scan.Lower)
        .With(upper, scan.Upper)
        .Solve();

    Console.WriteLine($"status: {solution.Status} after {solution.Iterations} iterations");
    Console.WriteLine($"objective: {solution.Objective:g12}");
    Console.WriteLine($"time: {clock.ElapsedMilliseconds} ms, compiling included");
    if (scan.Truth is { } truth)
    {
        Console.WriteLine($"error before: {Synthetic.Error(scan.ZeroFilled, truth):P1}");
        Console.WriteLine($"error after: {Synthetic.Error(solution[x], truth):P1}");
    }

    var greys = (0, solution[x].ToArray().Max());
    Picture.Save("mri-before.png", greys, scan.ZeroFilled);
    Picture.Save("mri-after.png", greys, solution[x]);
    return solution.Status == SolveStatus.Converged ? 0 : 1;
}
catch (TermwiseException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}

[Size(Scan.Size)] internal struct N : IDim;
