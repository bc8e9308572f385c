namespace Termwise;

public sealed partial class Problem
{
    /// <inheritdoc cref="CompiledProblem.Export"/>
    public IReadOnlyList<string> Export(string folder, ExportOptions? options = null)
    {
        using var compiled = Compile();
        return compiled.Export(folder, options);
    }
}
