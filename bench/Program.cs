using System.Globalization;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using Termwise.Benchmarks;

// --quick shortens the runs. Every other argument goes to BenchmarkDotNet, such as --filter '*mri*'.
var quick = args.Contains("--quick");
var arguments = args.Where(argument => argument != "--quick").ToArray();
var job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithUnrollFactor(1)
    .WithEvaluateOverhead(false)
    .WithIterationTime(TimeInterval.FromMilliseconds(quick ? 100 : 250))
    .WithWarmupCount(quick ? 2 : 4)
    .WithIterationCount(quick ? 5 : 15);
var config = DefaultConfig.Instance
    .AddJob(job.AsDefault())
    .AddColumn(StatisticColumn.Min)
    .AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)))
    .AddFilter(new SimpleFilter(Evaluations.CanRun), new SimpleFilter(Kernels.CanRun))
    .AddFilter(new SimpleFilter(Functions.CanRun))
    .WithCultureInfo(CultureInfo.InvariantCulture)
    .WithArtifactsPath(Path.Combine("artifacts", "bench"));

Type[] benchmarks = [typeof(Evaluations), typeof(Kernels), typeof(Functions), typeof(Systems)];
var summaries = BenchmarkRunner.Run(benchmarks, config, arguments);
foreach (var summary in summaries)
{
    Console.WriteLine(Ratios.Table(summary));
}

foreach (var missing in new[] { HandWrittenC.Missing, NumPy.Missing }.OfType<string>())
{
    Console.WriteLine($"Left out: {missing}");
}

return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
