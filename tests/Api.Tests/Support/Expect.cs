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

    /// <summary>The objectives and the gradients agree on both managed backends, with the rules and without.</summary>
    public static void SameSlopes(Problem expected, Problem actual)
    {
        using var reference = expected.Compile(new() { Backend = Backend.Interpreter });
        var wanted = reference.Evaluate();
        CompileOptions[] ways = [new(), new() { Simplify = false }, new() { Backend = Backend.Interpreter }];
        foreach (var options in ways)
        {
            using var compiled = actual.Compile(options);
            var found = compiled.Evaluate();
            Close(wanted.Objective, found.Objective);
            Assert.All(wanted.Gradient, each => Close(each.Value, found.Gradient[each.Key], 1e-11));
            Assert.Empty(compiled.Warnings);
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
