namespace Termwise.Runtime;

/// <summary>Plans whole matrix products.</summary>
internal static class Matrices
{
    public static StagedPlan Plan(ProductShape shape) => new ProductPlan(shape);
}
