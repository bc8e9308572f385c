namespace Termwise.Solvers;

/// <summary>
/// A solver cannot take the problem or its options, or its library is missing. The message is for the user.
/// </summary>
internal sealed class SolverException(string message) : Exception(message);
