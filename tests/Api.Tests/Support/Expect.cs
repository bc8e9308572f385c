namespace Termwise.Api.Tests;

internal static class Expect
{
    public static void Close(NdArray expected, NdArray actual, double tolerance = 1e-12)
    {
        Assert.Equal(expected.Shape, actual.Shape);
        foreach (var (want, got) in expected.ToComplexArray().Zip(actual.ToComplexArray()))
        {
            Assert.True((want - got).Magnitude <= tolerance * (1 + want.Magnitude), $"{got} is not {want}");
        }
    }

    /// <summary>The action is bad input, and its message holds these words.</summary>
    public static TermwiseException Refusal(string words, Func<object> action)
    {
        var error = Assert.Throws<TermwiseException>(action);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        return error;
    }
}
