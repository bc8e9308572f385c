using System.Globalization;

namespace Termwise.Cli;

/// <summary>The options of <c>solve</c> alone.</summary>
internal sealed class SolveArguments
{
    private static readonly SolveOptions Defaults = new();

    private readonly Option<string> solver = new("--solver") { Description = "The method (default: auto)" };

    private readonly Option<double?> tolerance =
        Number("--tolerance", "X", "How closely the optimality conditions must hold (default: 1e-6)", below: 1);

    private readonly Option<int?> iterations =
        CommonOptions.Whole("--max-iterations", "The most steps (default: 100000)", 0);

    private readonly Option<double?> seconds =
        Number("--time-limit", "SECONDS", "Return the best point so far after this long", below: 1e9);

    private readonly Option<string> start = new("--start")
    {
        Description = "Start from the variables that an earlier --out wrote",
        HelpName = "FILE",
    };

    private readonly Option<string> result = new("--out")
    {
        Description = "Write the variables to an .h5, .mat, .npz, .npy, .csv, .nii, .cfl or .png file",
        HelpName = "FILE",
    };

    private readonly Option<string> report = new("--report")
    {
        Description = "Write a page with the convergence, the variables as pictures, and the multipliers",
        HelpName = "FILE.html",
    };

    private readonly Option<string[]> ipopt = new("--ipopt")
    {
        Description = "Solve with Ipopt, and give it this option; repeatable",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<bool> mpi = new("--mpi")
    {
        Description = "Under mpirun, minimise the sum of all ranks' objectives; {rank} in a data path is the rank",
    };

    public SolveArguments(Command command)
    {
        solver.AcceptOnlyFromAmong([.. SolutionPrinter.SolverNames]);
        ipopt.Validators.Add(given =>
        {
            if (given.Tokens.FirstOrDefault(token => token.Value.IndexOf('=') < 1) is { } token)
            {
                given.AddError($"--ipopt takes NAME=VALUE, not '{token.Value}'");
            }
        });
        Option[] all = [solver, tolerance, iterations, seconds, start, result, report, ipopt, mpi];
        foreach (var option in all)
        {
            command.Add(option);
        }
    }

    public bool UsesMpi(ParseResult parsed) => parsed.GetValue(mpi);

    public SolveOptions Options(ParseResult parsed, bool wantsJson)
    {
        var ipoptOptions = new Dictionary<string, string>();
        foreach (var text in parsed.GetValue(ipopt) ?? [])
        {
            var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
            ipoptOptions[parts[0]] = parts[1];
        }

        if (wantsJson && ipoptOptions.GetValueOrDefault("print_level", "0") != "0")
        {
            ipoptOptions["print_level"] = "0";
            Output.Warnings(["Ipopt's print_level is ignored with --json; use its output_file and file_print_level"]);
        }

        return new()
        {
            Solver = (Solver)Array.IndexOf(SolutionPrinter.SolverNames, parsed.GetValue(solver) ?? "auto"),
            Tolerance = parsed.GetValue(tolerance) ?? Defaults.Tolerance,
            MaxIterations = parsed.GetValue(iterations) ?? Defaults.MaxIterations,
            TimeLimit = parsed.GetValue(seconds) is { } limit ? TimeSpan.FromSeconds(limit) : null,
            IpoptOptions = ipoptOptions,
        };
    }

    public string? Start(ParseResult parsed) => parsed.GetValue(start);

    /// <summary>The files that the solve may write, Ipopt's log among them.</summary>
    public string?[] Outputs(ParseResult parsed, SolveOptions options) =>
        [parsed.GetValue(result), parsed.GetValue(report), options.IpoptOptions.GetValueOrDefault("output_file")];

    /// <summary>Finds a file that cannot be written before the solve rather than after it.</summary>
    public void CheckOutputs(ParseResult parsed, Problem problem)
    {
        if (parsed.GetValue(result) is { } path)
        {
            NdArray.CheckWritable(path, problem.Variables);
        }

        if (parsed.GetValue(report) is { } page)
        {
            Solution.CheckReportWritable(page);
        }
    }

    public void Save(ParseResult parsed, Solution solution)
    {
        if (parsed.GetValue(result) is { } path)
        {
            NdArray.Save(path, solution.Variables);
        }

        if (parsed.GetValue(report) is { } page)
        {
            solution.SaveReport(page);
        }
    }

    private static Option<double?> Number(string name, string hint, string description, double below) => new(name)
    {
        Description = description,
        HelpName = hint,
        CustomParser = given =>
        {
            var text = given.Tokens[0].Value;
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                || !(number >= 0 && number < below))
            {
                given.AddError(
                    FormattableString.Invariant(
                        $"{name} takes a number of at least 0 and below {below}, not '{text}'"));
            }

            return number;
        },
    };
}
