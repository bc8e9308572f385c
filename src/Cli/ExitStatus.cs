namespace Termwise.Cli;

internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>It ran and the answer is no: a solver did not converge, or a rule failed or loops.</summary>
    public const int No = 1;

    public const int BadInput = 2;
}
