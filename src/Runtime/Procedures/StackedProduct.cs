namespace Termwise.Runtime;

/// <summary>The products of two stacks of dense matrices. A task is one product.</summary>
internal sealed unsafe class StackedProduct : StagedPlan<Arrays>
{
    private const double MultiplicationsWorthSharing = 1 << 20;

    private readonly int matrices;
    private readonly long left, right, result;
    private readonly BlockProduct product;

    public StackedProduct(int matrices, int rows, int depth, int columns, int width)
    {
        (this.matrices, left, right, result) = (matrices, rows * depth, depth * columns, rows * columns);
        product = new(new(rows, depth, columns, new(depth, 1), new(columns, 1)) { Width = width });
        ScratchLength = product.PackedLength;
        WorthSharing = matrices > 1 && (double)matrices * left * columns >= MultiplicationsWorthSharing;
    }

    public override int Tasks(int stage) => matrices;

    public override void Run(int stage, int first, int end, Arrays operands, nint shared, nint scratch)
    {
        for (var matrix = first; matrix < end; matrix++)
        {
            var factor = (nint)(operands[1] + matrix * right);
            product.Pack(factor, scratch);
            product.Run(
                (nint)(operands[0] + matrix * left), factor, scratch, (nint)(operands[2] + matrix * result), false);
        }
    }
}
