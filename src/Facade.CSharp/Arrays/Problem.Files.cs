using Termwise.Data;

namespace Termwise;

// What a problem knows of the files that its data came from.
public sealed partial class Problem
{
    /// <summary>What a user should know of how the data files were read, such as that values were unpacked.</summary>
    public IReadOnlyList<string> Warnings =>
        [.. warnings, .. Origins.SelectMany(input => input.Origin.Warnings).Distinct()];

    private IEnumerable<(string Name, bool IsStart, Origin Origin)> Origins =>
        values.Reverse()
            .Where(input => input.Value.Origin is not null)
            .Select(input => (Models.Symbol.name(input.Leaf), input.Leaf.Op.IsVariable, input.Value.Origin!));

    /// <summary>This problem, started from the variables that were saved to a file.</summary>
    /// <param name="path">A file with an array or a column for each variable. One variable may have any name.</param>
    /// <exception cref="TermwiseException">The file is missing or broken, or lacks a variable.</exception>
    public Problem WithStart(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var reader = new ArrayReader();
        var (source, variables) = (FileReference.Parse(path), Variables);
        return variables.Aggregate(this, (started, variable) =>
        {
            var own = variables.Count == 1 ? source : source.Member(variable.Name!);
            var symbol = new Symbol(variable.Name, variable.IsComplex);
            return started.With(variable, NdArray.Load(reader, new(own, [.. variable.Shape], symbol)));
        });
    }

    /// <summary>
    /// Refuses an output that would replace the file of a parameter, by any path or link, or that of a start if it
    /// holds anything else. Nothing is written.
    /// </summary>
    /// <param name="path">Where a result or a report is to go.</param>
    /// <param name="sources">More files that must stay, such as those of the model and its rules.</param>
    /// <exception cref="TermwiseException">The output would destroy an input.</exception>
    public void CheckOutput(string path, params IEnumerable<string> sources)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(sources);
        var kept = Origins.Where(input => !input.IsStart)
            .SelectMany(input => input.Origin.Files, (input, file) => (file, $"the data of parameter '{input.Name}'"))
            .Concat(sources.Select(file => (file, $"the input {file}")));
        Origin[] starts = [.. Origins.Where(input => input.IsStart).Select(input => input.Origin)];
        Boundary.Guard(() => Overwriting.SpareInputs(FileReference.Parse(path), kept, starts));
    }
}
