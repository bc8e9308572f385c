namespace Termwise.Runtime;

/// <summary>The emitted methods of the process, so that plans of like shape compile them once.</summary>
internal static class KernelCache
{
    // Past this many, start afresh: a plan keeps its own kernels alive, and the rest can be collected.
    private const int Capacity = 4096;

    private static readonly Dictionary<object, Delegate> Kernels = [];

    /// <summary>
    /// The kernel for a description, which is a record of all that <paramref name="emit"/> depends on.
    /// </summary>
    public static TDelegate Get<TDelegate>(object description, Func<TDelegate> emit)
        where TDelegate : Delegate
    {
        lock (Kernels)
        {
            if (!Kernels.TryGetValue(description, out var kernel))
            {
                if (Kernels.Count == Capacity)
                {
                    Kernels.Clear();
                }

                Kernels[description] = kernel = emit();
            }

            return (TDelegate)kernel;
        }
    }
}
