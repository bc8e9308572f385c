namespace Termwise.Solvers;

/// <summary>A fixed sequence of probe values, so that one problem gives one result on every runtime.</summary>
internal sealed class Noise
{
    private ulong state = 1;

    /// <summary>A number of either sign, between 0.5 and 1.5 in magnitude.</summary>
    public double Next()
    {
        state = state * 6364136223846793005 + 1442695040888963407;
        var uniform = (long)state * Math.ScaleB(1, -63);
        return uniform + Math.CopySign(0.5, uniform);
    }
}
