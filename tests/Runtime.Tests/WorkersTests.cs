using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Termwise.Runtime.Tests;

public class WorkersTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Every_task_runs_once_and_no_two_threads_share_a_number(int count)
    {
        using var workers = new Workers(count);
        var busy = new int[count];
        for (var tasks = 0; tasks < 200; tasks++)
        {
            var runs = new int[tasks];
            workers.Run(tasks, (first, end, worker) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref busy[worker]));
                for (var task = first; task < end; task++)
                {
                    Interlocked.Increment(ref runs[task]);
                }

                Interlocked.Decrement(ref busy[worker]);
            });
            Assert.All(runs, times => Assert.Equal(1, times));
        }
    }

    [Fact]
    public void Idle_workers_sleep_wake_for_the_next_stage_and_end_when_disposed()
    {
        Thread[] threads;
        using (var workers = new Workers(3))
        {
            threads = Helpers(workers);
            foreach (var thread in threads)
            {
                Assert.True(SpinWait.SpinUntil(() => IsAsleep(thread), Patience));
                Assert.All(Enumerable.Range(0, 1000), _ => Assert.True(IsAsleep(thread)));
            }

            Assert.Equal(threads, Helpers(workers));
        }

        Assert.All(threads, thread => Assert.True(thread.Join(Patience)));

        static bool IsAsleep(Thread thread) => thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin);
    }

    [Fact]
    public void Forgotten_workers_end()
    {
        var thread = Forget();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.True(thread.Join(Patience));

        [MethodImpl(MethodImplOptions.NoInlining)]
        static Thread Forget() => Helpers(new Workers(2))[0];
    }

    [Fact]
    public void A_failure_reaches_the_caller_and_the_workers_go_on()
    {
        using var workers = new Workers(2);
        Assert.Throws<FormatException>(
            () => workers.Run(2, (first, _, _) => _ = first == 1 ? throw new FormatException() : 0));
        Assert.Single(Helpers(workers));
    }

    [Fact]
    public async Task Problems_that_run_at_once_give_the_same_bits_at_any_thread_count_and_allocate_nothing()
    {
        StagedPlan[] plans =
        [
            Fourier.Plan(new([300, 200], [0, 1], false, 1, true, false)),
            Fourier.Plan(new([9, 40, 36], [0, 2], true, 1, false, true)),
            Fourier.Plan(new([10007], [0], false, 1, false, false)),
            Matrices.Plan(new(1000, 60, 25, new(60, 1), new(25, 1))),
            Matrices.Plan(new(20, 3000, 20, new(1, 20), new(20, 1))),
        ];
        var results = await Task.WhenAll(Enumerable.Range(1, 4).Select(threads =>
            Task.Factory.StartNew(() => RunEach(threads), TaskCreationOptions.LongRunning)));
        double[][] RunEach(int threads) => [.. plans.Select(plan => Run(plan, threads))];
        Assert.All(
            results,
            result => Assert.All(result.Zip(results[0]), pair => Assert.True(pair.First.SequenceEqual(pair.Second))));
    }

    private static double[] Run(StagedPlan plan, int threads)
    {
        const int Length = 60_000;
        using var workers = new Workers(threads);
        using Fenced source = new(Fenced.Noise(new(7), 2 * Length)), result = new(new double[2 * Length]);
        using Fenced shared = new(plan.SharedLength), scratch = new(threads * plan.ScratchLength);
        var operands =
            new Operands(source.Address, source.Address + 8 * Length, result.Address, result.Address + 8 * Length);
        var stage = 0;
        TaskRange body = (first, end, worker) =>
            plan.Run(stage, first, end, operands, shared.Address, Scratch(worker));
        nint Scratch(int worker) => scratch.Address + (nint)(8 * worker * plan.ScratchLength);
        long allocated = 0;
        for (var run = 0; run < 3; run++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (stage = 0; stage < plan.Stages; stage++)
            {
                workers.Run(plan.Tasks(stage), body);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
        return result.Span.ToArray();
    }

    /// <summary>The threads other than the caller's, all made to take part in one stage.</summary>
    private static Thread[] Helpers(Workers workers)
    {
        var threads = new ConcurrentDictionary<int, Thread>();
        using var barrier = new Barrier(workers.Count);
        workers.Run(workers.Count, (_, _, worker) =>
        {
            threads[worker] = Thread.CurrentThread;
            Assert.True(barrier.SignalAndWait(Patience));
        });
        return [.. Enumerable.Range(1, workers.Count - 1).Select(worker => threads[worker])];
    }
}
