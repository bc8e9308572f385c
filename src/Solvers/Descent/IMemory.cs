namespace Termwise.Solvers;

/// <summary>What a descent remembers of the objective's curvature, and the directions that follow from it.</summary>
internal interface IMemory
{
    /// <summary>
    /// Starts afresh: the next direction is the negative gradient times <paramref name="stepLength"/>.
    /// </summary>
    void Forget(double stepLength);

    /// <summary>Takes in the move that has just been accepted, along which the objective curves upwards.</summary>
    void Learn(in Move move);

    /// <summary>Writes the path's direction, aims the path, and returns its slope.</summary>
    double Aim();
}
