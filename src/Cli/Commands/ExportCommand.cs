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
            using var compiled = model.Load(parsed).Compile(model.Options(parsed));
            var files = compiled.Export(path, new() { Data = format });
            Output.Warnings(compiled.Warnings);
            Print(path, files, model.WantsJson(parsed));
            return ExitStatus.Done;
        });
        return command;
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
