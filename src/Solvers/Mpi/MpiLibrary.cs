using System.Runtime.InteropServices;

namespace Termwise.Solvers;

/// <summary>The few calls of Open MPI that a solve needs. Its handles are the addresses of exported objects.</summary>
internal sealed unsafe class MpiLibrary
{
    private const int ThreadSerialized = 2;
    private const nint InPlace = 1;

    private static readonly string[] Names =
        ["libmpi.so.40", "libmpi.so", "libmpi.dylib", "/opt/homebrew/lib/libmpi.dylib"];

    private readonly nint library, world;

    public MpiLibrary()
    {
        // Started by another launcher, Open MPI would quietly make each process a world of its own.
        if (Environment.GetEnvironmentVariable("PMI_RANK") is not null
            && Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is null
            && Environment.GetEnvironmentVariable("PMIX_RANK") is null)
        {
            throw Unsupported("this process was started by the launcher of MPICH or one of its kin");
        }

        library = Names.Select(Load).FirstOrDefault(handle => handle != 0);
        if (library == 0)
        {
            throw Unsupported(Load("libmpich.so.12") != 0 ? "only MPICH was found" : "no MPI library was found");
        }

        if (!NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out world))
        {
            throw Unsupported("the MPI library here is MPICH or one of its kin");
        }

        int provided, rank, size;
        Check(
            ((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(
                0, 0, ThreadSerialized, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size));
        (Rank, Size) = (rank, size);
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Replaces the values, on every rank, with their sums over all ranks.</summary>
    public void Sum(Span<double> values) => Reduce(values, "ompi_mpi_op_sum");

    public void Max(Span<double> values) => Reduce(values, "ompi_mpi_op_max");

    public void Finish() => Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());

    private static nint Load(string name) => NativeLibrary.TryLoad(name, out var handle) ? handle : 0;

    private static SolverException Unsupported(string finding) => new(
        $"MPI needs Open MPI, but {finding}. Install it with 'apt-get install openmpi-bin' (Debian, Ubuntu) or "
        + "'brew install open-mpi' (macOS), and start the program with its mpirun");

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new SolverException($"MPI failed with error {status}");
        }
    }

    private void Reduce(Span<double> values, string operation)
    {
        var reduce = (delegate* unmanaged<nint, double*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
        fixed (double* first = values)
        {
            Check(reduce(InPlace, first, values.Length, Export("ompi_mpi_double"), Export(operation), world));
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
