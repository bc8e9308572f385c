namespace Termwise.Solvers;

/// <summary>
/// The factor L of some rows and columns of a symmetric matrix, which is L·Lᵀ if it is positive definite.
/// </summary>
internal sealed class Cholesky(int size)
{
    private readonly double[] factor = new double[size * size];

    /// <summary>
    /// Factors the chosen part of a matrix plus a multiple of the identity. Returns whether that is possible.
    /// </summary>
    public bool Factor(double[] matrix, List<int> chosen, double shift = 0)
    {
        for (var i = 0; i < chosen.Count; i++)
        {
            Span<double> source = matrix.AsSpan(chosen[i] * size, size), row = Row(i);
            for (var j = 0; j < i; j++)
            {
                row[j] = (source[chosen[j]] - Dense.Dot(row[..j], Row(j)[..j])) / Row(j)[j];
            }

            row[i] = Math.Sqrt(source[chosen[i]] + shift - Dense.Dot(row[..i], row[..i]));
            if (!(row[i] > 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Replaces a right side, one number for each chosen row, with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] = (vector[i] - Dense.Dot(vector[..i], Row(i)[..i])) / Row(i)[i];
        }

        for (var i = vector.Length - 1; i >= 0; i--)
        {
            vector[i] /= Row(i)[i];
            Dense.Add(vector[..i], -vector[i], Row(i)[..i]);
        }
    }

    private Span<double> Row(int index) => factor.AsSpan(index * size, size);
}
