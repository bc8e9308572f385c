namespace Termwise;

/// <summary>How far a rule is known to be sound.</summary>
public enum Verdict
{
    /// <summary>An exact argument shows it, and the random tests agree.</summary>
    Proved,

    /// <summary>All random tests passed.</summary>
    Tested,

    /// <summary>There is a counterexample.</summary>
    Refuted,

    /// <summary>Too few cases met the guard and the domain. This counts as a failure.</summary>
    Untested,
}
