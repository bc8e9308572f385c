using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Termwise.Solvers;

/// <summary>
/// Ipopt's C interface, loaded on first use. Its <c>Bool</c> has four bytes before 3.14 and one since, so only the low
/// byte of one is ever read, and a whole <see cref="int"/> is always written.
/// </summary>
internal sealed unsafe class IpoptLibrary
{
    private static readonly string[] Names =
    [
        "libipopt.so.3", "libipopt.so.1", "libipopt.so", "libipopt.dylib", "/opt/homebrew/lib/libipopt.dylib",
        "ipopt-3.dll", "ipopt.dll",
    ];

    private static readonly Lazy<IpoptLibrary?> Installed = new(() => Find(Names));

    private readonly nint library;

    private IpoptLibrary(nint library) => this.library = library;

    public static bool IsInstalled => Installed.Value is not null;

    public static IpoptLibrary Instance => Installed.Value ?? throw new SolverException(
        "the solver 'ipopt' needs the Ipopt library, which was not found. Install it with "
        + "'apt-get install coinor-libipopt-dev' (Debian, Ubuntu), 'brew install ipopt' (macOS) or "
        + "'conda install -c conda-forge ipopt', or use 'augmented-lagrangian', which needs nothing");

    public static IpoptLibrary? Find(string[] names)
    {
        foreach (var name in names)
        {
            if (NativeLibrary.TryLoad(name, out var library))
            {
                return new IpoptLibrary(library);
            }
        }

        return null;
    }

    /// <summary>
    /// The callbacks are, in order: objective, constraints, gradient, Jacobian, Hessian and progress.
    /// </summary>
    public nint Create(Box box, Box limits, int jacobianEntries, int hessianEntries, ReadOnlySpan<nint> callbacks)
    {
        var create = (delegate* unmanaged[Cdecl]<
            int, double*, double*, int, double*, double*, int, int, int, nint, nint, nint, nint, nint, nint>)
            Export("CreateIpoptProblem");
        fixed (double* lower = box.Lower, upper = box.Upper, least = limits.Lower, most = limits.Upper)
        {
            var problem = create(
                box.Size, lower, upper, limits.Size, least, most, jacobianEntries, hessianEntries, 0,
                callbacks[0], callbacks[1], callbacks[2], callbacks[3], callbacks[4]);
            if (problem == 0)
            {
                throw new SolverException("Ipopt refused the problem");
            }

            ((delegate* unmanaged[Cdecl]<nint, nint, byte>)Export("SetIntermediateCallback"))(problem, callbacks[5]);
            Silence(problem);
            return problem;
        }
    }

    /// <summary>Sets an option of whichever type the text fits, and returns whether Ipopt took it.</summary>
    public bool SetOption(nint problem, string name, string value)
    {
        var setWhole = (delegate* unmanaged[Cdecl]<nint, byte*, int, byte>)Export("AddIpoptIntOption");
        var setNumber = (delegate* unmanaged[Cdecl]<nint, byte*, double, byte>)Export("AddIpoptNumOption");
        var setText = (delegate* unmanaged[Cdecl]<nint, byte*, byte*, byte>)Export("AddIpoptStrOption");
        var culture = CultureInfo.InvariantCulture;
        fixed (byte* key = Terminated(name), text = Terminated(value))
        {
            return (int.TryParse(value, culture, out var whole) && setWhole(problem, key, whole) != 0)
                || (double.TryParse(value, NumberStyles.Float, culture, out var number)
                    && setNumber(problem, key, number) != 0)
                || setText(problem, key, text) != 0;
        }
    }

    public void SetScaling(nint problem, double objective, double[] variables, double[] constraints)
    {
        fixed (double* x = variables, g = constraints)
        {
            ((delegate* unmanaged[Cdecl]<nint, double, double*, double*, byte>)Export("SetIpoptProblemScaling"))(
                problem, objective, x, g);
        }
    }

    /// <summary>
    /// Returns Ipopt's status. The point and the multipliers are read as the start and written as the answer.
    /// </summary>
    public int Solve(nint problem, double[] x, double[] multipliers, double[] ofLower, double[] ofUpper, nint context)
    {
        var solve = (delegate* unmanaged[Cdecl]<nint, double*, double*, double*, double*, double*, double*, nint, int>)
            Export("IpoptSolve");

        // A warm start fails on a null pointer to the multipliers, even when there are none.
        fixed (double* point = x, rows = multipliers.Length > 0 ? multipliers : [0], lower = ofLower, upper = ofUpper)
        {
            return solve(problem, point, null, null, rows, lower, upper, context);
        }
    }

    public void Free(nint problem) => ((delegate* unmanaged[Cdecl]<nint, void>)Export("FreeIpoptProblem"))(problem);

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');

    /// <summary>
    /// Ipopt prints to standard output until a solve applies its print level, and that includes complaints about
    /// options. A solve with no start applies the level and returns at once.
    /// </summary>
    private void Silence(nint problem)
    {
        SetOption(problem, "print_level", "0");
        SetOption(problem, "sb", "yes");
        SetOption(problem, "option_file_name", "");
        Solve(problem, [], [], [], [], 0);
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
