using System.CommandLine.Help;
using Termwise;
using Termwise.Cli;

// The root takes its name from the assembly unless it is an ordinary command.
var root = new Command("termwise", "Solves optimisation models over real and complex arrays.")
{
    SolveCommand.Create(),
    EvalCommand.Create(),
    ExplainCommand.Create(),
    CheckCommand.Create(),
    BenchCommand.Create(),
    new HelpOption(),
    new VersionOption(),
};

try
{
    var parsed = root.Parse(args.Length > 0 ? args : ["--help"], new() { ResponseFileTokenReplacer = null });
    if (parsed.Errors.Count > 0)
    {
        var command = parsed.CommandResult.Command;
        Output.Errors(parsed.Errors.Select(error => "error: " + error.Message));
        Output.Errors([$"See 'termwise {(command == root ? "" : command.Name + " ")}--help'."]);
        return ExitStatus.BadInput;
    }

    return parsed.Invoke(new() { EnableDefaultExceptionHandler = false });
}
catch (TermwiseException error)
{
    Output.Errors([error.Errors.Count > 0 ? error.Message : "error: " + error.Message]);
    return ExitStatus.BadInput;
}
catch (OutOfMemoryException)
{
    Output.Errors(["error: there is not enough memory for arrays of this size"]);
    return ExitStatus.BadInput;
}
