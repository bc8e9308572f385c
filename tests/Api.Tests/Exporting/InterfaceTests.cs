namespace Termwise.Api.Tests;

/// <summary>The functions of problem.h, called from a user's own C.</summary>
public sealed class InterfaceTests
{
    private const double Infinity = double.PositiveInfinity;

    [SkippableFact]
    public void Values_derivatives_limits_and_tables_are_right()
    {
        var problem = Problem.Parse("""
            variable t: real
            variable x: real[3]
            parameter p: real = 0
            maximize p * t * x[0] + x[2]^3
            subject to x >= -p
            subject to ring: x[1:]^2 - x[:-1] <= p
            subject to t * sum(x) == 1
            """);
        using var exported = new Exported(problem, DataFormat.Text);
        var printed = exported.Print("""
            const double x[] = {2, 3, 5, 7}, p = 11, weights[] = {1, 10, 100};
            double a[16], b[16], dense[16] = {0};
            problem_workspace *other = problem_create();
            a[0] = problem_set(w, 0, &p, NULL), a[1] = problem_set(w, 1, &p, NULL), a[2] = problem_set(w, 0, &p, &p);
            a[3] = problem_objective(w, x), a[4] = problem_objective(other, x);
            a[5] = problem_objective_and_gradient(w, x, b);
            problem_destroy(other);
            show(a, 6), show(b, PROBLEM_SIZE);
            problem_bounds(w, a, b), show(a, PROBLEM_SIZE), show(b, PROBLEM_SIZE);
            problem_limits(w, a, b), show(a, PROBLEM_ROWS), show(b, PROBLEM_ROWS);
            problem_constraints(w, x, a), show(a, PROBLEM_ROWS);
            problem_jacobian(w, x, a);
            for (int k = 0; k < PROBLEM_JACOBIAN_ENTRIES; k++)
                dense[4 * problem_jacobian_rows[k] + problem_jacobian_columns[k]] = a[k];
            show(dense, 12), memset(dense, 0, sizeof dense);
            problem_hessian(w, x, 2, weights, a);
            for (int k = 0; k < PROBLEM_HESSIAN_ENTRIES; k++)
                dense[4 * problem_hessian_rows[k] + problem_hessian_columns[k]] = a[k];
            show(dense, 16);
            const problem_array *array = &problem_variable_table[1];
            printf("%d\n%td\n%td\n", !strcmp(array->name, "x"), array->shape[0], array->offset);
            printf("%d\n%td\n", !strcmp(problem_constraint_table[0].name, "ring"), problem_constraint_table[1].offset);
            """);
        double[][] expected =
        [
            [0, -1, -1, 409, 343, 409], [33, 22, 0, 147],
            [-Infinity, -11, -11, -11], [Infinity, Infinity, Infinity, Infinity],
            [-Infinity, -Infinity, 1], [11, 11, 1], [22, 44, 30],
            [0, -1, 10, 0], [0, 0, -1, 14], [15, 2, 2, 2],
            [0, 0, 0, 0], [122, 0, 0, 0], [100, 0, 2, 0], [100, 0, 0, 104],
            [1, 3, 1, 1, 2],
        ];
        Assert.Equal(expected.SelectMany(group => group), printed);
    }

    [SkippableFact]
    public void A_long_scalar_graph_is_a_table_and_not_statements()
    {
        const int Terms = 3000;
        var x = Expr.Variable("x", 2);
        var objective = Expr.Total(Enumerable.Range(1, Terms).Select(k => (x[0] * k + x[1]).Sin()));
        using var exported = new Exported(Problem.Minimize(objective), DataFormat.Text);
        Assert.InRange(File.ReadAllText(exported.Scratch.PathOf("problem.c")).Count(';'), 1, 500);

        var printed = exported.Print(
            "double x[] = {0.5, 2}, y[3]; y[2] = problem_objective_and_gradient(w, x, y); show(y, 3);");
        static double Sum(Func<int, double, double> term) => Enumerable.Range(1, Terms).Sum(k => term(k, 0.5 * k + 2));
        double[] wanted = [Sum((k, u) => k * Math.Cos(u)), Sum((_, u) => Math.Cos(u)), Sum((_, u) => Math.Sin(u))];
        Expect.Close(wanted, printed, 1e-10);
    }
}
