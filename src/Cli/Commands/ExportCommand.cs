namespace Termwise.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        var folder = new Option<string>("--out")
        {
            Description = "The folder to write. Only what an earlier export wrote there is replaced",
            HelpName = "DIR",
            Required = true,
        };
        var data = new Option<string>("--data")
        {
            Description = "The format of the data (default: text, unless there is much of it)",
        };
        data.AcceptOnlyFromAmong("auto", "hdf5", "text");
        var command = new Command("export", "Write a model as C, with its data, solver drivers and a Makefile")
        {
            folder,
            data,
        };
        var model = new ModelArguments(command);
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(folder);
            var format = Enum.Parse<DataFormat>(parsed.GetValue(data) ?? "auto", ignoreCase: true);
            var problem = model.Load(parsed);
            model.SpareInputs(parsed, problem, EarlierFiles(path));
            using var compiled = problem.Compile(model.Options(parsed));
            using var signals = new Signals();
            try
            {
                var files = compiled.Export(path, new() { Data = format, CancellationToken = signals.Stop });
                Output.Warnings(compiled.Warnings);
                Print(path, files, model.WantsJson(parsed));
                return ExitStatus.Done;
            }
            catch (OperationCanceledException)
            {
                return signals.Status;
            }
        });
        return command;
    }

    /// <summary>An export replaces or removes only what the record of an earlier one lists after a hash.</summary>
    private static IEnumerable<string> EarlierFiles(string folder)
    {
        var record = new FileInfo(Path.Combine(folder, ".termwise-export"));
        var isRecord = record is { Exists: true, LinkTarget: null, Length: > 0 };
        return from line in isRecord ? File.ReadAllLines(record.FullName) : []
               let parts = line.Split("  ", 2)
               where parts.Length == 2
               select Path.Combine(folder, parts[1]);
    }

    private static void Print(string folder, IReadOnlyList<string> files, bool asJson)
    {
        if (!asJson)
        {
            Output.Line($"Wrote {files.Count} files to {folder}. There, run 'make' and './solve', or see README.md.");
            return;
        }

        Output.Json(json =>
        {
            json.WriteStartArray("files");
            foreach (var file in files)
            {
                json.WriteStringValue(file);
            }

            json.WriteEndArray();
        });
    }
}
