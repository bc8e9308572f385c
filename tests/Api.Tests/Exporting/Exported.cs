using System.Collections.Concurrent;
using System.Globalization;

namespace Termwise.Api.Tests;

/// <summary>A problem exported to a temporary folder, built with no warning and run under the sanitisers.</summary>
internal sealed class Exported : IDisposable
{
    public const string Flags =
        "-std=c99 -Wall -Wextra -pedantic -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";

    private static readonly ConcurrentDictionary<string, bool> Linkable = [];

    /// <summary>Skips the test unless there is a compiler, and each library as the linker knows it.</summary>
    public Exported(Problem problem, DataFormat format, params string[] libraries)
    {
        var missing = libraries.Prepend("m").FirstOrDefault(library => !Linkable.GetOrAdd(library, CanLink));
        Skip.If(missing is not null, $"This needs make, and a C compiler with sanitisers that finds lib{missing}.");
        Scratch = new();
        problem.Export(Scratch.Folder, new() { Data = format });
    }

    public Scratch Scratch { get; }

    public static double Objective(Outcome outcome) =>
        outcome.Output.TrimEnd().Split('\n')[^1].Split(' ') is ["objective", var value]
            ? double.Parse(value, CultureInfo.InvariantCulture)
            : throw new InvalidDataException($"no objective comes last: {outcome.Output}{outcome.Error}");

    public Outcome Make(string solver) => Scratch.Execute("make", "SOLVER=" + solver, "CFLAGS=" + Flags);

    public Outcome Solve(params string[] arguments) => Scratch.Execute([Scratch.PathOf("solve"), .. arguments]);

    public NdArray Load(string reference) => NdArray.Load(Scratch.PathOf(reference));

    /// <summary>The numbers that a program of the user's own prints, given the body of its main function.</summary>
    public double[] Print(string body)
    {
        Scratch.Write("own.c", $$"""
            #include "problem.h"
            #include <stdio.h>
            #include <string.h>
            static void show(const double *values, int count) { while (count--) printf("%.17g\n", *values++); }
            int main(void) { problem_workspace *w = problem_create(); {{body}} problem_destroy(w); return 0; }

            """);
        Scratch.Execute(["cc", .. Flags.Split(' '), "own.c", "problem.c", "-o", "own", "-lm"]).Succeeded();
        var lines = Scratch.Execute(Scratch.PathOf("own")).Succeeded().Output.TrimEnd().Split('\n');
        return [.. lines.Select(line => double.Parse(line.Replace("inf", "Infinity"), CultureInfo.InvariantCulture))];
    }

    public void Dispose() => Scratch.Dispose();

    private static bool CanLink(string library)
    {
        if (OperatingSystem.IsWindows())
        {
            return false;
        }

        using var scratch = new Scratch();
        scratch.Write("probe.c", "int main(void) { return 0; }\n");
        return scratch.Execute("env", "make", "probe", "CFLAGS=" + Flags, "LDLIBS=-l" + library).ExitStatus == 0;
    }
}
