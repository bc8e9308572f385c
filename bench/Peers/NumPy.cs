using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Termwise.Benchmarks;

/// <summary>
/// The functions of peers.py, in a process that evaluates when asked. A request costs some microseconds.
/// </summary>
internal sealed class NumPy : IContender
{
    private static readonly Lazy<string?> Python = new(() =>
        ((string?[])[Environment.GetEnvironmentVariable("PYTHON"), "python3", "/usr/bin/python3", "python"])
            .FirstOrDefault(python => python is not null && Tool.Failure(python, "-c", "import numpy") is null));

    private readonly Process process;
    private readonly Stream requests, answers;
    private readonly int length;

    public NumPy(Workload workload)
    {
        var (point, data) = (workload.Point, workload.Data);
        int[] numbers = [point.Length, data.Length, .. workload.Sizes];
        string[] arguments = [Tool.Source("peers.py"), workload.Model, .. numbers.Select(number => $"{number}")];
        var start = new ProcessStartInfo(Python.Value!, arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        foreach (var (name, value) in OpenBlasSettings)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        (requests, answers, length) =
            (process.StandardInput.BaseStream, process.StandardOutput.BaseStream, point.Length);
        requests.Write(MemoryMarshal.AsBytes<double>([.. point, .. data]));
    }

    /// <summary>
    /// One thread, and the AVX-512 kernels, which an older OpenBLAS would not choose on a newer processor.
    /// </summary>
    public static (string Name, string Value)[] OpenBlasSettings => Avx512F.IsSupported
        ? [("OPENBLAS_NUM_THREADS", "1"), ("OPENBLAS_CORETYPE", "SkylakeX")]
        : [("OPENBLAS_NUM_THREADS", "1")];

    /// <summary>What keeps this peer from running, or null.</summary>
    public static string? Missing =>
        Python.Value is null ? "no Python with NumPy was found. Name one in PYTHON." : null;

    public double Evaluate() => Ask('f', 1)[0];

    public double[] Gradient() => Ask('g', length);

    public void Dispose()
    {
        requests.Dispose();
        process.WaitForExit();
        process.Dispose();
    }

    private double[] Ask(char request, int count)
    {
        var values = new double[count];
        requests.WriteByte((byte)request);
        requests.Flush();
        answers.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
