namespace Termwise.Api.Tests;

/// <summary>Problems with known optima, each solved by every solver that suits it.</summary>
public sealed class CatalogueTests
{
    private static readonly Dictionary<string, Catalogue> Bounded =
        Catalogue.Read("bounded.txt").ToDictionary(each => each.Name);
    private static readonly Dictionary<string, Catalogue> Constrained =
        Catalogue.Read("constrained.txt").ToDictionary(each => each.Name);

    // Ipopt needs smooth functions and independent equalities.
    private static readonly string[] BeyondIpopt = ["hs55", "kinked-objective", "kinked-constraint"];

    public static TheoryData<string> BoundedNames => [.. Bounded.Keys];

    public static TheoryData<string> ConstrainedNames => [.. Constrained.Keys];

    public static TheoryData<string> IpoptNames => [.. Constrained.Keys.Except(BeyondIpopt)];

    [Theory]
    [MemberData(nameof(BoundedNames))]
    public void Within_bounds(string name) =>
        Check(
            Bounded[name],
            new(),
            new() { Solver = Solver.Lbfgsb },
            new() { Solver = Solver.Lbfgsb, Tolerance = 1e-12 });

    [Theory]
    [MemberData(nameof(ConstrainedNames))]
    public void By_the_augmented_Lagrangian(string name) =>
        Check(Constrained[name], new(), new() { Tolerance = 1e-11 });

    [SkippableTheory]
    [MemberData(nameof(IpoptNames))]
    public void By_Ipopt(string name)
    {
        Installed.Require(Solver.Ipopt);
        Check(Constrained[name], new SolveOptions { Solver = Solver.Ipopt });
    }

    private static void Check(Catalogue problem, params SolveOptions[] runs)
    {
        using var compiled = Problem.Parse(problem.Model).Compile();
        foreach (var options in runs)
        {
            var solution = compiled.Solve(options);
            Assert.True(
                solution.Status == SolveStatus.Converged && problem.IsOptimum(solution.Objective),
                $"{solution.Solver} at {options.Tolerance}: {solution}");
        }
    }
}
