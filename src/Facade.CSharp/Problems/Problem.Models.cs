using System.Collections.Immutable;
using System.Globalization;
using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

// Problems from the text of models.
public sealed partial class Problem
{
    /// <summary>So many numbers are read from a file in the time of one step of an interruption.</summary>
    private const int NumbersInAStep = 64;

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
                var text = ModelFile.read(source, settings, book);
                return new Problem(
                    Models.Statement.OfText(text),
                    ValuesOf([.. text.Variables, .. text.Parameters], folder, options.Rank),
                    options.Rules);
            },
            options.CancellationToken);
    }

    private static ImmutableStack<(Node, NdArray)> ValuesOf(Input[] inputs, string? folder, int? rank)
    {
        Room.require(Room.ofArrays([.. inputs.Where(input => input.File is not null).Select(input => input.Node)]));
        var values = ImmutableStack<(Node, NdArray)>.Empty;
        var errors = new List<Diagnostic>();
        using var reader = new Data.ArrayReader();
        foreach (var input in inputs)
        {
            try
            {
                values = values.Push((input.Node, ValueOf(input, reader, folder, rank)));
            }
            catch (TermwiseException error)
            {
                errors.Add(input.Place.Error(error.Message));
            }
        }

        return errors.Count == 0 ? values : throw new TermwiseException(errors);
    }

    private static NdArray ValueOf(Input input, Data.ArrayReader reader, string? folder, int? rank)
    {
        if (input.File is null)
        {
            return Inputs.Fit(input.Node, NdArray.FromTensor(input.Written));
        }

        Interruption.Check(input.Node.Count / NumbersInAStep);
        var reference = input.File.Replace("{rank}", rank?.ToString(CultureInfo.InvariantCulture) ?? "{rank}");
        var from = input.IsSet ? null : folder;
        return NdArray.Load(reader, reference, [.. input.Node.Shape], !input.Node.IsReal, from, input.Name);
    }
}
