using Termwise.Solvers;

namespace Termwise;

/// <summary>The processes that <c>mpirun</c> started, for <see cref="SolveOptions.Mpi"/>. It needs Open MPI.</summary>
public sealed class MpiWorld
{
    private Ranks? ranks;

    private MpiWorld(Ranks ranks) => (this.ranks, Rank, Size) = (ranks, ranks.Rank, ranks.Size);

    /// <summary>This process's number, from 0.</summary>
    public int Rank { get; }

    /// <summary>The number of processes; 1 without <c>mpirun</c>.</summary>
    public int Size { get; }

    internal Ranks Ranks => ranks ?? throw new TermwiseException("an MPI world ends with the call of Run that made it");

    /// <summary>
    /// Starts MPI, runs this process's share of the job, and shuts MPI down, which a process can do once. If the share
    /// throws on one rank, no other is left waiting: each throws a <see cref="TermwiseException"/> with its message.
    /// </summary>
    /// <param name="share">Loads this rank's data and solves.</param>
    public static void Run(Action<MpiWorld> share) => Boundary.Guard(() => Ranks.Run(ranks =>
    {
        var world = new MpiWorld(ranks);
        try
        {
            share(world);
        }
        finally
        {
            world.ranks = null;
        }
    }));
}
