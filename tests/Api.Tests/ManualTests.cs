using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Termwise.Api.Tests;

/// <summary>Runs every sample of the manual. They write to the current folder, so nothing runs beside them.</summary>
[Collection(nameof(ManualTests))]
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
public partial class ManualTests
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Numerics;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Termwise;
        """;

    /// <summary>What a project that references the package can see.</summary>
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.')
                is ["System" or "MathNet" or "netstandard", ..] or ["Termwise", "dll"])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly Dictionary<string, Match> Blocks = Directory
        .GetFiles(Path.Combine(AppContext.BaseDirectory, "manual"))
        .Select(path => (Name: Path.GetFileName(path), Text: File.ReadAllText(path)))
        .SelectMany(page => Fence().Matches(page.Text).Select(block =>
            ($"{page.Name}:{page.Text.AsSpan(0, block.Index).Count('\n') + 1}", block)))
        .ToDictionary();

    public static TheoryData<string> Places => [.. Blocks.Keys];

    [Theory]
    [MemberData(nameof(Places))]
    public void A_sample_works(string place)
    {
        var text = Blocks[place].Groups["text"].Value;
        switch (Blocks[place].Groups["language"].Value)
        {
            case "model":
                using (var compiled = Problem.Parse(text).Compile())
                {
                    Assert.False(double.IsNaN(compiled.Evaluate().Objective));
                }

                break;
            case "rule":
                Assert.NotEmpty(RuleSet.Parse(text).Names);
                break;
            default:
                Run(Compile(text));
                break;
        }
    }

    [GeneratedRegex(
        @"^ *```(?<language>csharp|model|rule)\r?\n(?<text>.*?)^ *```",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    private static MethodInfo Compile(string program)
    {
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create("Sample", [CSharpSyntaxTree.ParseText(Usings), CSharpSyntaxTree.ParseText(program)], References)
            .Emit(image);
        Assert.DoesNotContain(result.Diagnostics, each => each.Severity == DiagnosticSeverity.Error);
        return Assembly.Load(image.ToArray()).EntryPoint!;
    }

    private static void Run(MethodInfo main)
    {
        using var scratch = new Scratch();
        var before = Environment.CurrentDirectory;
        try
        {
            Environment.CurrentDirectory = scratch.Folder;
            main.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }
}
