namespace Termwise.Cli;

internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>It ran and the answer is no: a solver did not converge, or a rule failed or loops.</summary>
    public const int No = 1;

    /// <summary>Bad input, or an answer that could not be written.</summary>
    public const int BadInput = 2;

    /// <summary>With the number of a signal added, as shells report one.</summary>
    public const int Signalled = 128;
}
