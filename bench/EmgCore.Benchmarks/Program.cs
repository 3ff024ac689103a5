using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using EmgCore.Benchmarks;

if (args is ["fftsharp"])
{
    // FftSharp's row in make bench: the best single call within a second.
    var kernels = new Kernels();
    double best = double.MaxValue;
    for (var total = Stopwatch.StartNew(); total.ElapsedMilliseconds < 1000;)
    {
        long start = Stopwatch.GetTimestamp();
        kernels.FftSharp2048();
        best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    Console.WriteLine(best.ToString(CultureInfo.InvariantCulture));
    return;
}

// In process, a run needs no build of its own and takes about a minute.
BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)), args);
