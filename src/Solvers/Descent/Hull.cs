namespace Termwise.Solvers;

/// <summary>The point nearest the origin in the convex hull of some vectors, kept as Wolfe's method keeps it.</summary>
internal sealed class Hull(double[] first)
{
    private List<(double[] Vector, double Weight)> corners = [(first, 1)];

    /// <summary>Adds a vector and updates the nearest point. Returns false if that comes no nearer.</summary>
    public bool Add(double[] vector, double[] nearest)
    {
        var squared = Dense.Dot(nearest, nearest);
        if (!(Dense.Dot(vector, nearest) < 0.99 * squared))
        {
            return false;
        }

        corners.Add((vector, 0));
        while (!Advance())
        {
        }

        var next = new double[nearest.Length];
        corners.ForEach(corner => Dense.Add(next, corner.Weight, corner.Vector));
        if (corners.Count == 0 || !(Dense.Dot(next, next) < squared))
        {
            return false;
        }

        next.CopyTo(nearest, 0);
        return true;
    }

    /// <summary>
    /// Moves the weights towards the nearest point of the corners' affine hull, and drops the corner whose weight
    /// reaches zero first. Returns whether they got there.
    /// </summary>
    private bool Advance()
    {
        int count = corners.Count, width = count + 1;
        var scale = corners.Select(corner => Dense.Dot(corner.Vector, corner.Vector)).DefaultIfEmpty().Max();
        var system = Dense.Filled(count * width, 1);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < count; j++)
            {
                system[i * width + j] += Dense.Dot(corners[i].Vector, corners[j].Vector) / scale;
            }
        }

        Dense.Solve(system, count);
        var goals = corners.Select((_, i) => system[i * width + count]).ToArray();
        Dense.Scale(goals, 1 / goals.Sum());
        var limits =
            corners.Select((corner, i) => goals[i] < 0 ? corner.Weight / (corner.Weight - goals[i]) : 1).ToArray();
        var share = limits.DefaultIfEmpty(1).Min();
        corners =
        [
            .. corners
                .Select((corner, i) => corner with { Weight = corner.Weight + share * (goals[i] - corner.Weight) })
                .Where((corner, i) => corner.Weight > 0 && (share == 1 || limits[i] > share)),
        ];
        return share == 1;
    }
}
