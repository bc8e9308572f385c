using System.Globalization;
using BenchmarkDotNet.Reports;

namespace Termwise.Benchmarks;

/// <summary>The table of docs/performance.md: each best time, over that of the native peer.</summary>
internal static class Ratios
{
    public static string Table(Summary summary)
    {
        var reports = summary.Reports.Where(report => report.ResultStatistics is not null).ToArray();
        var methods = reports.Where(report => !IsNative(report)).Select(Method).Distinct().ToArray();
        List<string[]> rows = [["", "C, µs", .. methods], [.. Enumerable.Repeat("---", methods.Length + 2)]];
        var ratios = methods.ToDictionary(method => method, _ => new List<double>());
        foreach (var workload in reports.GroupBy(report => report.BenchmarkCase.Parameters.Items[0].Value))
        {
            if (workload.FirstOrDefault(IsNative) is { } native)
            {
                var own = workload.ToDictionary(Method, report => Best(report) / Best(native));
                var cells = methods.Select(method => Cell(own, method));
                rows.Add([$"{workload.Key}", Text(Best(native) / 1000, "N0"), .. cells]);
            }
        }

        var means = ratios.Values.Select(all => all.Count > 0 ? Text(Math.Exp(all.Average(Math.Log)), "F2") : "");
        rows.Add(["geometric mean", "", .. means]);
        return string.Concat(rows.Select(row => $"| {string.Join(" | ", row)} |{Environment.NewLine}"));

        string Cell(Dictionary<string, double> own, string method)
        {
            if (!own.TryGetValue(method, out var ratio))
            {
                return "";
            }

            ratios[method].Add(ratio);
            return Text(ratio, "F2");
        }
    }

    private static string Method(BenchmarkReport report) =>
        report.BenchmarkCase.Descriptor.WorkloadMethodDisplayInfo.Trim('\'');

    private static bool IsNative(BenchmarkReport report) => report.BenchmarkCase.Descriptor.Baseline;

    private static double Best(BenchmarkReport report) => report.ResultStatistics!.Min;

    private static string Text(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
