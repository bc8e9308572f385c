using Termwise.Rules;

namespace Termwise;

/// <summary>One mistake in a model or rule text.</summary>
public sealed class SourceError
{
    private readonly Diagnostic diagnostic;

    internal SourceError(Diagnostic diagnostic) => this.diagnostic = diagnostic;

    /// <summary>The file's path, or the name that the text was given.</summary>
    public string File => diagnostic.Place.File;

    /// <summary>The line, counted from 1.</summary>
    public int Line => diagnostic.Place.Line;

    /// <summary>The column, counted from 1.</summary>
    public int Column => diagnostic.Place.Column;

    /// <summary>What is wrong.</summary>
    public string Message => diagnostic.Message;

    /// <summary>The mistake as <c>file:line:column: error: …</c>, followed by its line and a caret.</summary>
    public override string ToString() => diagnostic.ToString();
}
