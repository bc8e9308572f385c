using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Termwise.Runtime;

namespace Termwise.Benchmarks;

/// <summary>The functions of peers.c, compiled for this machine at the first need.</summary>
internal sealed unsafe class HandWrittenC : IContender
{
    private static readonly Lazy<(nint Handle, string? Failure)> Library = new(Build);

    private readonly NativeBuffer point, data, gradient;
    private readonly delegate* unmanaged<double*, double*, double> evaluate;

    public HandWrittenC(Workload workload)
        : this(workload.Model, workload.Sizes, workload.Point, workload.Data)
    {
    }

    public HandWrittenC(string model, int[] sizes, double[] start, double[] parameters)
    {
        (point, gradient, data) = (new(start.Length), new(start.Length), new(parameters.Length));
        start.CopyTo(point.Span);
        parameters.CopyTo(data.Span);
        fixed (int* first = sizes)
        {
            var begin = (delegate* unmanaged<int, int*, double*, void>)Function("begin");
            begin(sizes.Length, first, (double*)data.Address);
        }

        evaluate = (delegate* unmanaged<double*, double*, double>)Function(model);
    }

    /// <summary>What keeps the C peers from running, or null.</summary>
    public static string? Missing => Library.Value.Failure is { } failure
        ? $"the C peers need cc, FFTW and OpenBLAS (Debian: gcc libfftw3-dev libopenblas-dev). {failure}"
        : null;

    public double Evaluate() => evaluate((double*)point.Address, (double*)gradient.Address);

    public double[] Gradient() => gradient.Span.ToArray();

    public void Dispose()
    {
        ((delegate* unmanaged<void>)Function("finish"))();
        point.Dispose();
        data.Dispose();
        gradient.Dispose();
    }

    private static nint Function(string name) => NativeLibrary.GetExport(Library.Value.Handle, name);

    private static (nint, string?) Build()
    {
        var library = Tool.Source("peers.so");
        string[] wide = Avx512F.IsSupported ? ["-mprefer-vector-width=512"] : [];
        string[] flags = ["-O3", "-march=native", "-ffast-math", "-fPIC", .. wide];
        var failure = Tool.Failure("cc", [.. flags, "-c", Tool.Source("peers.c"), "-o", $"{library}.o"]);

        // Linking with -ffast-math would flush denormals for the whole process.
        failure ??= Tool.Failure("cc", "-shared", $"{library}.o", "-o", library, "-lfftw3", "-lopenblas", "-lm");
        if (failure is not null)
        {
            return (0, failure);
        }

        // OpenBLAS reads its settings as it loads, from C's environment, which .NET's own does not reach.
        foreach (var (name, value) in NumPy.OpenBlasSettings)
        {
            _ = SetEnvironment(name, value, 1);
        }

        return (NativeLibrary.Load(library), null);
    }

    [DllImport("libc", EntryPoint = "setenv", BestFitMapping = false)]
    private static extern int SetEnvironment(
        [MarshalAs(UnmanagedType.LPUTF8Str)] string name,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string value,
        int overwrite);
}
