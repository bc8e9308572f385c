namespace Termwise.Solvers;

/// <summary>
/// The Jacobian as products alone. Steps come from Steihaug's conjugate gradients, which stop at the radius.
/// </summary>
internal sealed class MatrixFreeModel(IMap map, int size, Watch watch) : ILinearModel
{
    private const int Probes = 8, MostProducts = 2000;

    private readonly double[] image = new double[map.Count], product = new double[size];
    private readonly double[] downhill = new double[size], direction = new double[size], move = new double[size];
    private double[] x = [], gradient = [];

    public void Linearize(double[] x, double[] residuals, double[] gradient, double[] columnNorms)
    {
        (this.x, this.gradient) = (x, gradient);
        map.PullBack(x, residuals, gradient);

        // Jᵀ·w for random w has the columns' norms as its root mean square.
        var noise = new Noise();
        Array.Clear(columnNorms);
        for (var probe = 0; probe < Probes; probe++)
        {
            foreach (ref var weight in image.AsSpan())
            {
                weight = noise.Next();
            }

            map.PullBack(x, image, product);
            for (var j = 0; j < size; j++)
            {
                columnNorms[j] += product[j] * product[j] / Probes;
            }
        }

        // The estimates are rough, and their errors would spoil the spectrum, so those near the mean are made equal.
        var positive = columnNorms.Where(square => square > 0).DefaultIfEmpty(1);
        var typical = Math.Exp(positive.Average(Math.Log));
        foreach (ref var norm in columnNorms.AsSpan())
        {
            norm = Math.Sqrt(norm > typical / 30 && norm < typical * 30 ? typical : norm);
        }
    }

    public bool Minimize(bool[] free, double[] scales, double radius, double accuracy, double[] step)
    {
        // The iteration runs in scaled variables, where the trust region is a ball. Held ones have weight 0.
        var weights = new double[size];
        for (var j = 0; j < size; j++)
        {
            (weights[j], step[j]) = free[j] ? (1 / scales[j], 0.0) : (0.0, step[j]);
        }

        Curvature(step);
        map.PullBack(x, image, product);
        for (var j = 0; j < size; j++)
        {
            direction[j] = downhill[j] = -(gradient[j] + product[j]) * weights[j];
        }

        var isExact = Iterate(weights, radius, accuracy);
        for (var j = 0; j < size; j++)
        {
            step[j] += move[j] * weights[j];
        }

        return isExact;
    }

    public double Curvature(double[] step)
    {
        map.PushForward(x, step, image);
        return Dense.Dot(image, image);
    }

    private bool Iterate(double[] weights, double radius, double accuracy)
    {
        Array.Clear(move);
        var remaining = Dense.Dot(downhill, downhill);
        var goal = accuracy * accuracy * remaining;
        for (var products = 0; remaining > goal; products++)
        {
            if (products == MostProducts || watch.Interruption is not null)
            {
                return false;
            }

            for (var j = 0; j < size; j++)
            {
                product[j] = direction[j] * weights[j];
            }

            var length = remaining / Curvature(product);
            double along = Dense.Dot(move, direction), squared = Dense.Dot(direction, direction);
            var room = radius * radius - Dense.Dot(move, move);
            var toEdge = room / (along + Math.Sqrt(along * along + squared * room));
            Dense.Add(move, length < toEdge ? length : toEdge, direction);
            if (!(length < toEdge))
            {
                return false;
            }

            map.PullBack(x, image, product);
            watch.Evaluations++;
            for (var j = 0; j < size; j++)
            {
                downhill[j] -= length * product[j] * weights[j];
            }

            var before = remaining;
            remaining = Dense.Dot(downhill, downhill);
            Dense.Scale(direction, remaining / before);
            Dense.Add(direction, 1, downhill);
        }

        return true;
    }
}
