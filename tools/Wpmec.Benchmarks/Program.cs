using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Job = BenchmarkDotNet.Jobs.Job;

if (args is ["yardstick", .. var words])
{
    return Wpmec.Benchmarks.Yardstick.Run(words);
}

if (args is ["queues"])
{
    return Wpmec.Benchmarks.Queues.Run();
}

// In this process, which has the bundled plugins beside it. WPMEC_BENCHMARK_DRY=1 only proves that everything runs.
var job =
    Environment.GetEnvironmentVariable("WPMEC_BENCHMARK_DRY") == "1" ? Job.Dry : Job.Default.WithWarmupCount(3).WithIterationCount(10);
var config = DefaultConfig.Instance.AddJob(job.WithToolchain(InProcessNoEmitToolchain.Instance)).AddDiagnoser(MemoryDiagnoser.Default);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config).ToList();
return summaries.Count > 0 && summaries.TrueForAll(summary => summary.Reports.Length > 0 && summary.Reports.All(report => report.Success))
    ? 0
    : 1;
