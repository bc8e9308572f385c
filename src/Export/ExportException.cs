namespace Termwise.Export;

/// <summary>A problem cannot be exported, or not to this folder. The message is for the user.</summary>
internal sealed class ExportException(string message, Exception? cause = null) : Exception(message, cause);
