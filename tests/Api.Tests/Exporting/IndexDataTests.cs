namespace Termwise.Api.Tests;

/// <summary>Exported programs whose data holds indices, labels and sparse matrices.</summary>
public sealed class IndexDataTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void New_indices_are_followed_and_wrong_ones_refused()
    {
        var problem = Problem.Parse("""
            parameter i: real[2, 2] = [[0, 1], [2, 2]]
            parameter j: real = 1
            variable x: real[3]
            minimize norm2sq(x[i] - [[1, 2], [3, 5]]) + x[2 * j]^2 * 0
            """);
        using var exported = new Exported(problem, DataFormat.Text);
        exported.Make("gradient-descent").Succeeded();
        Outcome With(string name, string data) => exported.Solve($"{name}={scratch.Write("new.txt", data)}");
        void Refused(Outcome outcome, string message) =>
            Assert.Equal((2, $"error: {message}\n"), (outcome.ExitStatus, outcome.Error));

        Assert.Equal(2, Exported.Objective(exported.Solve().Succeeded()), 1e-8);
        Assert.Equal(0.5, Exported.Objective(With("i", "0 0\n1 2\n").Succeeded()), 1e-8);
        Refused(With("i", "0 0\n3 2\n"), "an index must be from 0 to 2, and 'i' is 3 at [1, 0]");
        Refused(With("i", "0 0.1\n1 2\n"), "an index must be a whole number, and 'i' is 0.1 at [0, 1]");
        Refused(With("j", "-1\n"), "an index must be from 0 to 2, and '2 * j' is -2");
    }

    [SkippableFact]
    public void A_program_that_never_checks_gets_NaN_and_no_wrong_number()
    {
        var problem = Problem.Parse("""
            parameter i: real[2] = [0, 2]
            variable x: real[3]
            minimize sum(x[i])
            subject to x[i]^2 <= 1
            """);
        using var exported = new Exported(problem, DataFormat.Text);
        var printed = exported.Print("""
            const double x[] = {1, 2, 4}, indices[][2] = {{0, 2}, {1, 2}, {0, 3}, {-0.0, 2}};
            for (int k = 0; k < 4; k++) {
                double results[3 + PROBLEM_JACOBIAN_ENTRIES];
                problem_set(w, 0, indices[k], NULL);
                results[0] = problem_objective(w, x);
                problem_jacobian(w, x, results + 1);
                results[3] = problem_check(w, NULL, 0);
                for (int r = 0; r < 4; r++) results[r] = results[r] == results[r] ? results[r] : -1;
                show(results, 4);
            }
            """);
        Assert.Equal([[5, 2, 8, 0], [6, -1, -1, 1], [-1, -1, -1, 2], [5, 2, 8, 0]], printed.Chunk(4));
    }

    [SkippableFact]
    public void Labels_sparse_matrices_and_starts_are_exported()
    {
        scratch.Write("t.csv", "site,y\n\"*/ \"\"a\\\",3\nZürich??/,8\n");
        scratch.Write("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 2\n");
        var model = scratch.Write("a.model", """
            size rows
            parameter site: label[rows] of sites
            parameter y: real[rows]
            parameter a: sparse real[rows, rows] = "a.mtx"
            variable u: real[sites] = 2 * y
            minimize norm2sq(a @ u[site] - y)
            """);
        var problem = Problem.Load(model, new() { Inputs = scratch.PathOf("t.csv") });
        using var exported = new Exported(problem, DataFormat.Text);
        exported.Make("gradient-descent").Succeeded();
        var other = scratch.Write("other.txt", "1 5\n");
        exported.Solve("y=" + other, "--max-iterations", "0");
        Expect.Close(new[] { 2.0, 10 }, exported.Load("solution/u.txt"));
        exported.Solve("u=" + other, "--max-iterations", "0");
        Expect.Close(new[] { 1.0, 5 }, exported.Load("solution/u.txt"));
        exported.Solve("a.values=" + scratch.Write("values.txt", "3 2\n")).Succeeded();
        Expect.Close(new[] { 4.0, 1 }, exported.Load("solution/u.txt"), 1e-5);
        var refused = exported.Solve("a.columns=" + scratch.Write("columns.txt", "0 2\n"));
        Assert.Contains("'a.columns' is 2 at [1]", refused.Error);

        var printed = exported.Print("""
            const char *const *labels = problem_label_table[0].labels;
            const double unlike[] = {strcmp(labels[0], "*/ \"a\\"), strcmp(labels[1], "Z\303\274rich?\?/")};
            show(unlike, 2);
            """);
        Assert.Equal([0, 0], printed);
    }
}
