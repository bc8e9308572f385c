namespace Termwise.Api.Tests;

public sealed class EnumTests
{
    /// <summary>The facade casts between them.</summary>
    [Theory]
    [InlineData(typeof(Solver), "Method")]
    [InlineData(typeof(SolveStatus), "Status")]
    public void A_public_enum_has_the_members_of_the_one_behind_it(Type shown, string inner) =>
        Assert.Equal(Members(shown), Members(Type.GetType($"Termwise.Solvers.{inner}, Termwise.Solvers", true)!));

    private static IEnumerable<(string, int)> Members(Type type) =>
        Enum.GetNames(type).Zip(Enum.GetValuesAsUnderlyingType(type).Cast<int>());
}
