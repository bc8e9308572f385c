using System.CommandLine.Help;
using Termwise;
using Termwise.Cli;

Rehearsal.StartFor(args);

// The root takes its name from the assembly unless it is an ordinary command.
var root = new Command("termwise", "Solves optimisation models over real and complex arrays.")
{
    SolveCommand.Create(),
    EvalCommand.Create(),
    ExplainCommand.Create(),
    CheckCommand.Create(),
    BenchCommand.Create(),
    ExportCommand.Create(),
    new HelpOption(),
    new VersionOption(),
};

try
{
    var parsed = root.Parse(args.Length > 0 ? args : ["--help"], new() { ResponseFileTokenReplacer = null });
    if (parsed.Errors.Count > 0)
    {
        var command = parsed.CommandResult.Command;
        var commands = string.Join(", ", root.Subcommands.Select(each => each.Name));
        Output.Errors(command == root
            ? [$"error: '{args[0]}' is not a command; there are {commands}"]
            : [.. parsed.Errors.Select(error => "error: " + error.Message), $"See 'termwise {command.Name} --help'."]);
        return ExitStatus.BadInput;
    }

    using var help = new StringWriter();
    var status = parsed.Invoke(new() { EnableDefaultExceptionHandler = false, Output = help });
    if (help.ToString() is not "" and var text)
    {
        Output.Line(text[..^Environment.NewLine.Length]);
    }

    return Output.HasLostMessages ? ExitStatus.BadInput : status;
}
catch (TermwiseException error)
{
    Output.Errors([error.Errors.Count > 0 ? error.Message : "error: " + error.Message]);
    return ExitStatus.BadInput;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    Output.Errors([$"error: the answer could not be written: {error.Message}"]);
    return ExitStatus.BadInput;
}
catch (OutOfMemoryException)
{
    Output.Errors(["error: there is not enough memory for arrays of this size"]);
    return ExitStatus.BadInput;
}
