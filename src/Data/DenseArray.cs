namespace Termwise.Data;

/// <summary>
/// A row-major array with its real and imaginary planes apart. A real one has an empty <see cref="Im"/>. Nobody writes
/// to the planes once it is handed on.
/// </summary>
internal sealed record DenseArray(int[] Shape, double[] Re, double[] Im)
{
    public int Count => Re.Length;

    public bool IsComplex => Im.Length > 0;

    public static DenseArray Allocate(int[] shape, bool isComplex)
    {
        var count = Shapes.Count(shape);
        return new(shape, new double[count], isComplex ? new double[count] : []);
    }

    public DenseArray Modulus() => Map(double.Hypot);

    public DenseArray Phase() => Map((re, im) => Math.Atan2(im, re));

    /// <summary>The full transpose, which turns column-major data the right way round.</summary>
    public DenseArray ReverseAxes() => new(Shapes.Reverse(Shape), ReverseAxes(Re), IsComplex ? ReverseAxes(Im) : []);

    /// <summary>This data as the value of a symbol: of exactly its shape and element type, and free of NaN.</summary>
    public DenseArray Conform(int[] shape, bool isComplex)
    {
        shape = Shapes.Require(Shape, shape);
        if (IsComplex && !isComplex)
        {
            throw new InvalidDataException("the data is complex, but real numbers are needed");
        }

        RefuseNaN(Re);
        RefuseNaN(Im);
        return new(shape, Re, isComplex && !IsComplex ? new double[Count] : Im);
    }

    private void RefuseNaN(double[] plane)
    {
        for (var offset = 0; offset < plane.Length; offset++)
        {
            if (double.IsNaN(plane[offset]))
            {
                var where = Count == 1 ? "the value" : $"element {Shapes.Describe(Shapes.Subscripts(Shape, offset))}";
                throw new InvalidDataException($"{where} is NaN, and a model's data must be numbers");
            }
        }
    }

    private DenseArray Map(Func<double, double, double> function)
    {
        var result = Allocate(Shape, isComplex: false);
        for (var offset = 0; offset < Count; offset++)
        {
            result.Re[offset] = function(Re[offset], IsComplex ? Im[offset] : 0);
        }

        return result;
    }

    private double[] ReverseAxes(double[] plane)
    {
        var result = new double[plane.Length];
        var subscripts = new int[Shape.Length];
        var strides = new int[Shape.Length];
        for (var axis = 0; axis < Shape.Length; axis++)
        {
            strides[axis] = Shapes.Count(Shape.AsSpan(0, axis));
        }

        var target = 0;
        foreach (var value in plane)
        {
            result[target] = value;
            for (var axis = Shape.Length - 1; axis >= 0; axis--)
            {
                target += strides[axis];
                if (++subscripts[axis] < Shape[axis])
                {
                    break;
                }

                subscripts[axis] = 0;
                target -= strides[axis] * Shape[axis];
            }
        }

        return result;
    }
}

internal sealed record NamedArray(string Name, DenseArray Array);
