using Termwise.Core;
using Termwise.Data.Pictures;
using Termwise.Report;

namespace Termwise;

public sealed partial class Solution
{
    /// <summary>Finds out, before a long solve, whether its report could be saved. Nothing is written.</summary>
    /// <param name="path">Where the report is to go.</param>
    /// <exception cref="TermwiseException">The file cannot be written, or is not an <c>.html</c> file.</exception>
    public static void CheckReportWritable(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM"))
        {
            throw new TermwiseException($"{path}: the name of a report must end in .html");
        }

        Files.CheckWritable(path);
    }

    /// <summary>
    /// Writes one self-contained page with the status, the convergence, the variables as numbers, curves or pictures,
    /// the constraints with their multipliers, the rules that fired and the timings.
    /// </summary>
    /// <param name="path">An <c>.html</c> file, which is replaced only once all is written.</param>
    /// <exception cref="TermwiseException">The file cannot be written.</exception>
    public void SaveReport(string path)
    {
        CheckReportWritable(path);
        var page = new ReportPage(answer, dataWarnings, Png);
        Files.WriteText(path, page.Render(Path.GetFileNameWithoutExtension(path)));
    }

    private static byte[] Png(Tensor matrix, double black, double white)
    {
        using var png = new MemoryStream();
        PngWriter.Write(png, Picture.Of(NdArray.FromTensor(matrix).Data, black, white));
        return png.ToArray();
    }
}
