namespace Termwise.Cli;

/// <summary>The model and the options that every model command takes.</summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model = new("MODEL") { Description = "A .model file" };

    private readonly Option<string[]> overrides = new("--set")
    {
        Description = "Replace a size, a parameter or a variable's start with a constant or a file; repeatable",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<string> inputs = new("--inputs")
    {
        Description = "Give each parameter that has no value the array or column of its name in this file",
        HelpName = "FILE",
    };

    private readonly Option<string[]> rules = new("--rules")
    {
        Description = "A .rule file or a folder of them, used before the shipped rules; repeatable",
        HelpName = "PATH",
    };

    private readonly Option<bool> trust = new("--trust-rules") { Description = "Use those rules without testing them" };
    private readonly Option<int?> seed = CommonOptions.Seed();
    private readonly Option<bool> asWritten = new("--no-simplify") { Description = "Run the model as it is written" };
    private readonly Option<int?> threads = CommonOptions.Whole("--threads", "Most threads (default: one a core)", 1);
    private readonly Option<string> backend = new("--backend") { Description = "What runs the model (default: jit)" };
    private readonly Option<bool> json = CommonOptions.Json();

    public ModelArguments(Command command)
    {
        backend.AcceptOnlyFromAmong("jit", "interpreter", "c");
        overrides.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value.IndexOf('=') < 1) is { } token)
            {
                result.AddError($"--set takes NAME=VALUE, not '{token.Value}'");
            }
        });
        model.Validators.Add(result =>
        {
            // A misspelt option would be taken for the model, and the real model blamed.
            if (result.Tokens is [{ Value: ['-', '-', ..] option }])
            {
                result.AddError($"there is no option '{option}'");
            }
        });
        command.Add(model);
        Option[] options = [overrides, inputs, rules, trust, seed, asWritten, threads, backend, json];
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    /// <summary>Of several ranks, the first gives the warnings about the data.</summary>
    public Problem Load(ParseResult parsed, int? rank = null, string? start = null, CancellationToken stop = default)
    {
        var problem = Problem.Load(
            parsed.GetRequiredValue(model),
            new()
            {
                Overrides = Overrides(parsed),
                Inputs = parsed.GetValue(inputs),
                Rules = Rules(parsed),
                Rank = rank,
                Seed = Options(parsed).Seed,
                CancellationToken = stop,
            });
        problem = start is null ? problem : problem.WithStart(start);
        Output.Warnings(rank > 0 ? [] : problem.Warnings);
        return problem;
    }

    /// <summary>Refuses any output that would replace the model, its rules or its data.</summary>
    public void SpareInputs(ParseResult parsed, Problem problem, params IEnumerable<string?> outputs)
    {
        string[] sources =
        [
            parsed.GetRequiredValue(model),
            .. (parsed.GetValue(rules) ?? []).SelectMany(
                path => Directory.Exists(path) ? Directory.GetFiles(path, "*.rule", new EnumerationOptions()) : [path]),
        ];
        foreach (var output in outputs.OfType<string>())
        {
            problem.CheckOutput(output, parsed.GetValue(inputs) is { } file ? [.. sources, file] : sources);
        }
    }

    public CompileOptions Options(ParseResult parsed) => new()
    {
        Backend = parsed.GetValue(backend) switch
        {
            "interpreter" => Backend.Interpreter,
            "c" => Backend.C,
            _ => Backend.Jit,
        },
        Threads = parsed.GetValue(threads),
        Simplify = !parsed.GetValue(asWritten),
        Seed = parsed.GetValue(seed) ?? 0,
    };

    private Dictionary<string, string> Overrides(ParseResult parsed)
    {
        var values = new Dictionary<string, string>();
        foreach (var text in parsed.GetValue(overrides) ?? [])
        {
            var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
            values[parts[0]] = parts[1];
        }

        return values;
    }

    private RuleSet Rules(ParseResult parsed)
    {
        if (parsed.GetValue(rules) is not { Length: > 0 } paths)
        {
            return RuleSet.Default;
        }

        var own = RuleSet.Load(paths);
        return RuleSet.Default.With(parsed.GetValue(trust) ? own.Trusted() : own);
    }
}
