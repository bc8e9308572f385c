using Termwise.Rules;

namespace Termwise;

// Problems from the text of models.
public sealed partial class Problem
{
    /// <summary>Reads a <c>.model</c> file and its data, whose paths start from the file's folder.</summary>
    /// <exception cref="TermwiseException">The model or its data has mistakes, each with its place.</exception>
    public static Problem Load(string path, ModelOptions? options = null) =>
        Read(new(path, Files.ReadText(path)), Path.GetDirectoryName(path), options ?? new());

    /// <summary>Reads the text of a model and its data, whose paths start from the current folder.</summary>
    /// <exception cref="TermwiseException">The model or its data has mistakes, each with its place.</exception>
    public static Problem Parse(string text, ModelOptions? options = null) =>
        Read(new("<model>", text), folder: null, options ?? new());

    private static Problem Read(Source source, string? folder, ModelOptions options)
    {
        string[] settings = [.. options.Overrides.Select(each => $"{each.Key}={each.Value}")];
        var book = Boundary.Guard(() => options.Rules.Book(options.Seed));
        return Boundary.Guard(
            () =>
            {
                using var data = new ModelData(folder, options);
                var text = ModelFile.readWith(data, source, settings, book);
                var values = text.Variables.Concat(text.Parameters)
                    .Where(input => input.Formula is null)
                    .Select(input => (input.Node, data.ValueOf(input)));
                var warnings = data.Warnings(text.Labels);
                return new Problem(Models.Statement.OfText(text), [.. values], options.Rules, warnings);
            },
            options.CancellationToken);
    }
}
