namespace Termwise.Api.Tests;

/// <summary>Skips a test, visibly, where an optional native part is missing.</summary>
internal static class Installed
{
    private static readonly Lazy<bool> HasIpopt = new(() =>
    {
        try
        {
            return Problem.Minimize(Expr.Variable("x").Pow(2)).Solve(new() { Solver = Solver.Ipopt }) is not null;
        }
        catch (TermwiseException error) when (error.Message.Contains("coinor-libipopt-dev", StringComparison.Ordinal))
        {
            return false;
        }
    });

    public static void Require(Solver solver) =>
        Skip.If(solver == Solver.Ipopt && !HasIpopt.Value, "Ipopt is not installed");

    /// <summary>The full path of a program.</summary>
    public static string Program(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var found = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Skip.If(found is null, $"{name} is not installed");
        return found;
    }
}
