namespace Termwise.Solvers.Tests;

public sealed class HullTests
{
    [Fact]
    public void The_nearest_point_moves_from_a_corner_to_an_edge_and_then_inside()
    {
        double[] nearest = [3, 1];
        var hull = new Hull([3, 1]);
        Assert.False(hull.Add([4, 0], nearest));
        Assert.True(hull.Add([-1, 1], nearest));
        Assert.Equal([0.0, 1], nearest, Close);
        Assert.True(hull.Add([-3, -1], nearest));
        Assert.Equal([0.0, 0], nearest, Close);
    }

    [Fact]
    public void A_corner_that_no_longer_helps_is_dropped()
    {
        double[] nearest = [0, 3];
        var hull = new Hull([0, 3]);
        Assert.True(hull.Add([-2, 1], nearest));
        Assert.True(hull.Add([2, 1], nearest));
        Assert.Equal([0.0, 1], nearest, Close);
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-12;
}
