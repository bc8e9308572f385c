namespace Termwise.Api.Tests;

/// <summary>The exported program, built by its Makefile with each of the four solvers.</summary>
public sealed class DriverTests
{
    /// <summary>Hock and Schittkowski's problem 71.</summary>
    private const string Constrained = """
        variable x: real[4] = [1, 5, 5, 1]
        minimize x[0] * x[3] * sum(x[:3]) + x[2]
        subject to 1 <= x <= 5
        subject to x[0] * x[1] * x[2] * x[3] >= 25
        subject to norm2sq(x) == 40
        """;

    [SkippableFact]
    public void All_four_maximise_a_function_whose_first_step_leaves_its_domain()
    {
        var problem = Problem.Parse("""
            variable x: real[3] = [0.3, 0.2, 0.25]
            variable z: complex
            maximize 5 + sum(log(x) - [20, 40, 80] * x) - abs2(z - (0.1 + 0.2i))
            """);
        using var exported = new Exported(problem, DataFormat.Text, "lbfgs", "lbfgsb", "ipopt");
        foreach (var solver in new[] { "gradient-descent", "lbfgs", "lbfgsb", "ipopt" })
        {
            exported.Make(solver).Succeeded();
            var solved = exported.Solve("--out", solver).Succeeded();
            Assert.Equal(2 - Math.Log(20 * 40 * 80), Exported.Objective(solved), 1e-9);
            Expect.Close(new[] { 1 / 20.0, 1 / 40.0, 1 / 80.0 }, exported.Load(solver + "/x.txt"), 1e-5);
            Expect.Close(new System.Numerics.Complex(0.1, 0.2), exported.Load(solver + "/z.txt").Reshape(), 1e-4);

            var cutShort = exported.Solve("--max-iterations", "1");
            Assert.Equal(1, cutShort.ExitStatus);
            Assert.Contains("status iteration-limit", cutShort.Output, StringComparison.Ordinal);
        }
    }

    [SkippableFact]
    public void Ipopt_steers_a_scan_as_the_library_does()
    {
        var problem = Problem.Parse("""
            variable u: real[12]
            def step(z, k) = z + 0.2 * [z[1], u[k] - sin(z[0])]
            let path = scan(step, [1, 0], 12)
            minimize norm2sq(u) + norm2sq(path)
            subject to path[-1] == 0
            """);
        using var exported = new Exported(problem, DataFormat.Text, "ipopt");
        exported.Make("ipopt").Succeeded();
        var wanted = problem.Solve(new() { Solver = Solver.AugmentedLagrangian });
        Assert.Equal(wanted.Objective, Exported.Objective(exported.Solve().Succeeded()), 1e-4);
    }

    [SkippableFact]
    public void Ipopt_honours_general_constraints_and_the_others_refuse_them()
    {
        using var exported = new Exported(Problem.Parse(Constrained), DataFormat.Text, "ipopt");
        foreach (var solver in new[] { "gradient-descent", "lbfgs", "lbfgsb" })
        {
            var complaint = exported.Make(solver).Error;
            Assert.Contains("cannot honour the problem's general constraints", complaint, StringComparison.Ordinal);
            Assert.False(File.Exists(exported.Scratch.PathOf("solve")));
        }

        exported.Make("ipopt").Succeeded();
        Assert.Equal(17.0140173, Exported.Objective(exported.Solve().Succeeded()), 1e-6);
        Expect.Close(new[] { 1, 4.7429996, 3.8211500, 1.3794083 }, exported.Load("solution/x.txt"), 1e-6);
    }

    [SkippableFact]
    public void The_Ipopt_driver_compiles_whichever_type_Bool_is()
    {
        using var exported = new Exported(Problem.Parse(Constrained), DataFormat.Text, "ipopt");
        var header = new[] { "/usr/include/coin", "/usr/include/coin-or" }
            .Select(folder => folder + "/IpStdCInterface.h").FirstOrDefault(File.Exists);
        Skip.If(header is null, "This needs Ipopt's header where Debian puts it.");
        foreach (var type in new[] { "int", "_Bool" })
        {
            var text = File.ReadAllText(header).Replace("typedef bool Bool;", "typedef int Bool;");
            Assert.Contains("typedef int Bool;", text, StringComparison.Ordinal);
            exported.Scratch.Write("other/IpStdCInterface.h", text.Replace("int Bool;", type + " Bool;"));
            string[] includes = ["-isystem", "other", "-isystem", Path.GetDirectoryName(header)!];
            string[] flags = [.. Exported.Flags.Split(' '), .. includes, "-fsyntax-only"];
            exported.Scratch.Execute(["cc", .. flags, "driver_ipopt.c"]).Succeeded();
        }
    }

    [SkippableFact]
    public void A_bounded_reconstruction_agrees_with_the_embedded_solver_and_follows_new_data()
    {
        var random = new Random(3);
        NdArray Noise(params int[] shape) =>
            NdArray.From([.. new double[shape.Aggregate((a, b) => a * b)].Select(_ => random.NextDouble())], shape);
        var problem = Problem.Parse("""
            variable x: real[40, 30]
            parameter m: complex[40, 30] = 0
            parameter a: real[40, 40] = 0
            parameter most: real = 0.01
            minimize norm2sq(ft(x) - m) + norm2sq(a @ x) + 50 * sum(sqrt(1 + (rotate(x, [1, 1]) - x)^2))
            subject to 0 <= x <= most
            """).With("m", NdArray.FromPlanes(Noise(1200).Real, Noise(1200).Real, 40, 30)).With("a", Noise(40, 40));
        using var exported = new Exported(problem, DataFormat.Hdf5, "lbfgsb", "fftw3", "blas", "hdf5_serial");
        Assert.Contains("cannot honour the problem's bounds", exported.Make("lbfgs").Error, StringComparison.Ordinal);

        var other = Noise(40, 30);
        other.Save(exported.Scratch.PathOf("other.h5:/scan/real"));
        exported.Scratch.Write("most.txt", "0.02");
        var changed = problem.With("m", other).With("most", 0.02).Solve();
        foreach (var solver in new[] { "gradient-descent", "lbfgsb" })
        {
            exported.Make(solver).Succeeded();
            Assert.Equal(problem.Solve().Objective, Exported.Objective(exported.Solve().Succeeded()), 1e-4);
            var again = exported.Solve("m=other.h5:/scan/real", "most=most.txt").Succeeded();
            Assert.Equal(changed.Objective, Exported.Objective(again), 1e-4);
            Expect.Close(changed["x"], exported.Load("solution.h5:/x"), 1e-5);
        }

        exported.Scratch.Write("most.txt", "-1");
        Noise(30, 40).Save(exported.Scratch.PathOf("turned.h5:/m"));
        Refused(exported, "the shape [30 x 40], but 'm' has the shape [40 x 30]", "m=turned.h5");
        Refused(exported, "complex, but 'x' is real", "x=data.h5:/m");
        Refused(exported, "no such dataset", "a=turned.h5");
        Refused(exported, "the upper bound -1 of 'x'", "most=most.txt");
    }

    [SkippableFact]
    public void Text_is_read_at_run_time_and_checked()
    {
        var problem = Problem.Parse("""
            variable z: complex[2, 3]
            parameter p: complex[2, 3] = 0
            minimize norm2sq(z - p) + sum(re(p)) + 10 * sum(im(p))
            """);
        using var exported = new Exported(problem, DataFormat.Text);
        exported.Make("gradient-descent").Succeeded();
        exported.Scratch.Write("data/p.txt", "\uFEFF# as NumPy writes it\r\n (1+2j), 2j, -1.5e0\r\n\r\n4\t5 6-1j");
        Assert.Equal(14.5 + 30, Exported.Objective(exported.Solve().Succeeded()), 1e-9);
        var wanted = NdArray.FromPlanes([1, 0, -1.5, 4, 5, 6], [2, 2, 0, 0, 0, -1], 2, 3);
        Expect.Close(wanted, exported.Load("solution/z.txt"), 1e-5);

        foreach (var (text, complaint) in new[]
        {
            ("1 2\n3 4\n5 6", "the shape [3 x 2]"),
            ("1 2 3 4 5 6", "the shape [6]"),
            ("1 2 3\n4 5 6\n7 8 9", "the shape [3 x 3]"),
            ("", "the shape [0 x 0]"),
            ("# shape=3x2\n1 2 3\n4 5 6", "the shape [3 x 2]"),
            ("1 2 3\n4 5", "p.txt:2: this row has 2"),
            ("1 2 3\n4 nan 6", "p.txt:2: 'nan' is not a number"),
            ("1,,2,3\n4,5,6", "p.txt:1: '' is not a number"),
            ("1 2 3+\n4 5 (6", "p.txt:1: '3+' is not a number"),
        })
        {
            exported.Scratch.Write("data/p.txt", text);
            Refused(exported, complaint);
        }

        Refused(exported, "absent.txt cannot be read", "p=absent.txt");
        Refused(exported, "no HDF5", "p=scan.h5");
        Refused(exported, "'q=p.txt' is no option", "q=p.txt");
        Refused(exported, "absent/out cannot be written", "p=data/z.txt", "--out", "absent/out");
    }

    [SkippableFact]
    public void A_problem_with_no_optimum_ends_and_is_not_called_converged()
    {
        var problem = Problem.Parse("variable x: real = 1\nparameter p: real = 0\nminimize sqrt(p) - x");
        using var exported = new Exported(problem, DataFormat.Text, "lbfgs");
        exported.Make("lbfgs").Succeeded();
        Assert.Equal(1, exported.Solve("--max-iterations", "50").ExitStatus);
        exported.Scratch.Write("data/p.txt", "-1");
        Assert.Contains("not finite at the start", exported.Solve().Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void Names_do_no_harm()
    {
        string[] names =
            ["if", "π", "*/", "../up", "a\"b\\", "??/", "%s%n", "x", "X", "w", "{{size}}", "fftw_plan(", "a\nb"];
        var terms = names.Select((name, k) => (Expr.Variable(name, 9) - k).Norm2Sq() + k);
        using var exported = new Exported(Problem.Minimize(Expr.Total(terms)), DataFormat.Text);
        exported.Make("gradient-descent").Succeeded();
        Assert.Equal(78, Exported.Objective(exported.Solve().Succeeded()), 1e-9);
        Assert.Equal(names.Length, Directory.GetFiles(exported.Scratch.PathOf("solution")).Length);
        Assert.Equal(1, exported.Load("solution/π.txt")[8], 1e-5);
    }

    private static void Refused(Exported exported, string complaint, params string[] arguments)
    {
        var outcome = exported.Solve(arguments);
        Assert.Contains(complaint, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(2, outcome.ExitStatus);
    }
}
