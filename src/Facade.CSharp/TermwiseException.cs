namespace Termwise;

/// <summary>
/// Bad input: a shape mistake, an error in a model or rule file, unreadable data, or a problem that cannot be posed.
/// The message is written for the user, and names the place and the cause.
/// </summary>
/// <remarks>A solver that does not converge throws nothing: its solution has a status.</remarks>
public sealed class TermwiseException : Exception
{
    internal TermwiseException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    internal TermwiseException(IReadOnlyList<Rules.Diagnostic> errors, Exception? cause = null)
        : base(string.Join('\n', errors), cause) => Errors = [.. errors.Select(error => new SourceError(error))];

    /// <summary>Each mistake in a model or rule text, with its place. Empty if the mistake is in no text.</summary>
    public IReadOnlyList<SourceError> Errors { get; } = [];
}
