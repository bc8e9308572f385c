using System.Diagnostics;
using System.Text.Json;

namespace Termwise.Api.Tests;

/// <summary>A temporary folder in which a test writes files and runs programs as a user would.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("termwise-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public Outcome Termwise(params string[] arguments) => Run("Termwise.Cli", arguments);

    /// <summary>Runs one of the programs that are built beside the tests.</summary>
    public Outcome Run(string program, params string[] arguments) => RunUnder([], program, arguments);

    /// <summary>The same through a launcher, such as mpirun with its options.</summary>
    public Outcome RunUnder(string[] launcher, string program, params string[] arguments)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return Execute([.. launcher, host, Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments]);
    }

    /// <summary>Runs any program of the system.</summary>
    public Outcome Execute(params string[] command)
    {
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardOutputEncoding = System.Text.Encoding.UTF8,
                StandardErrorEncoding = System.Text.Encoding.UTF8,
            })!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill();
            Assert.Fail($"{string.Join(' ', command)} did not end");
        }

        return new(process.ExitCode, output.Result.ReplaceLineEndings("\n"), error.Result.ReplaceLineEndings("\n"));
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

internal sealed record Outcome(int ExitStatus, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public Outcome Succeeded()
    {
        Assert.True(ExitStatus == 0, $"exit status {ExitStatus}: {Error}{Output}");
        return this;
    }
}
