namespace Termwise;

/// <summary>One mistake in a model or rule text.</summary>
public sealed class SourceError
{
    private readonly string report;

    internal SourceError(string file, int line, int column, string message, string report) =>
        (File, Line, Column, Message, this.report) = (file, line, column, message, report);

    /// <summary>The file's path, or the name that the text was given.</summary>
    public string File { get; }

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1.</summary>
    public int Column { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>The mistake as <c>file:line:column: error: …</c>, followed by its line and a caret.</summary>
    public override string ToString() => report;
}
