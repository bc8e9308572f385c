using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Termwise.Api.Tests;

public sealed class SparseTests : IDisposable
{
    private const int Vast = 1_000_000;
    private const string Banner = "%%MatrixMarket matrix coordinate ";

    private readonly Scratch scratch = new();

    public SparseTests()
    {
        scratch.Write("a.mtx", Banner + "complex general\n3 4 4\n3 1 2 -1\n1 2 1.5 0\n1 4 -3 2\n3 2 0.5 1\n");
        scratch.Write("vast.mtx", Banner + $"real general\n{Vast} {Vast} 2\n1 {Vast} 3\n7 2 4\n");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a @ x")]
    [InlineData("x[:3] @ a")]
    [InlineData("a @ b")]
    [InlineData("transpose(b) @ transpose(a)")]
    [InlineData("a @ stack([b, 2 * b])")]
    [InlineData("stack([b[:, :3], b[:, 1:]]) @ a")]
    [InlineData("conj(transpose(a)) @ (a @ x)")]
    [InlineData("transpose(a) @ a @ x")]
    [InlineData("(x[0] * a / 3 - re(a) + im(a)) @ x")]
    [InlineData("twice(a, x)")]
    [InlineData("[(k * a) @ b[k] for k in 0:n]")]
    [InlineData("sum(x[k] * a for k in 0:n) @ x")]
    [InlineData("scan(step, x, 3)")]
    [InlineData("exp(a) @ x + a[:, 1] + sum(a * a)")]
    [InlineData("(a + 1) @ x")]
    [InlineData("sum(a, [1]) * sum(a) + dot(sum(a, [0]), x)")]
    public void A_sparse_matrix_means_what_the_dense_one_does(string formula)
    {
        Evaluation Evaluate(string type)
        {
            using var compiled = Load($"""
                size m
                size n
                parameter a: {type}[m, n] = "a.mtx"
                variable x: real[n] = sin(range(n) + 1)
                variable b: real[n, n] = reshape(cos(range(n * n)), [n, n])
                def twice(u, v) = u @ v + u @ v
                def step(u, k) = sin(re(a @ u) @ im(a))
                minimize norm2sq(({formula}) - 1i)
                """).Compile();
            return compiled.Evaluate();
        }

        var (dense, sparse) = (Evaluate("complex"), Evaluate("sparse complex"));
        Expect.Close(dense.Objective, sparse.Objective);
        Assert.All(dense.Gradient, each => Expect.Close(each.Value, sparse.Gradient[each.Key]));
    }

    [Fact]
    public void A_matrix_too_large_to_be_dense_is_multiplied_and_refused_elsewhere()
    {
        var head = "size n\nparameter a: sparse real[n, n] = \"vast.mtx\"\nvariable x: real[n] = 1\n";
        var problem = Load(head + "let b = 2 * transpose(a) - a\nminimize norm2sq(b @ x)");
        using var compiled = problem.Compile();
        Assert.Equal(36 + 64 + 9 + 16, compiled.Evaluate().Objective);

        compiled.Set("a", CreateMatrix.SparseOfIndexed(Vast, Vast, [(5, 5, 3.0)]));
        Assert.Equal(9, compiled.Evaluate().Objective);

        Expect.Refusal("4:14: error: this needs a sparse matrix", () => Load(head + "minimize sum(exp(a))"));
        Expect.Refusal("as in a @ (b @ x)", () => Load(head + "minimize sum(a @ a)"));
        Expect.SameSlopes(
            Load(head + "minimize norm2sq(transpose(a) @ (a @ x)) + sum(x @ a @ transpose(a))"),
            Load(head + "minimize norm2sq(transpose(a) @ a @ x) + sum(x @ (a @ transpose(a)))"));
        Expect.Refusal("the inner sizes", () => Load(head + "minimize sum(a @ x[1:])"));
        Expect.Refusal("is a matrix", () => Load("parameter a: sparse real[3] = \"a.mtx\"\nminimize 0"));
    }

    [Fact]
    public void A_sparse_parameter_takes_any_matrix_for_which_it_has_room()
    {
        var matrix = NdArray.LoadSparse(scratch.PathOf("a.mtx"));
        var (a, x) = (Expr.SparseParameter("a", matrix), Expr.Variable("x", 4));
        Assert.Equal(("a", "sparse complex[3, 4] with 4 entries"), (a.Name, matrix.ToString()));
        var product = (-a / 2 - a.Conj()).MatMul(x);
        Expect.Close(new Complex[] { new(2.25, 1), 0, -3.75 }, product.Evaluate((a, matrix), (x, 1)));

        var smaller = CreateMatrix.SparseOfIndexed(3, 4, [(1, 3, 2.0)]);
        Expect.Close(new Complex[] { 0, -3, 0 }, product.Evaluate((a, smaller), (x, 1)));
        Expect.Close(new Complex[] { 0, -3, 0 }, product.Evaluate((a, smaller.ToArray()), (x, 1)));
        Expect.Close(smaller.ToArray(), smaller);

        var problem = Problem.Minimize(product.Norm2Sq());
        Expect.Refusal("'a': the data has 12 entries, but there is room for 4", () => problem.With(a, smaller + 1));
        Expect.Refusal("it is transposed", () => problem.With(a, smaller.Transpose()));
        Expect.Refusal("a matrix is needed", () => problem.With(a, 1));

        var vast = NdArray.LoadSparse(scratch.PathOf("vast.mtx"));
        Expect.Refusal("the limit is", () => vast.ToArray());
        Expect.Refusal("too large", () => Expr.SparseParameter("v", vast).Evaluate());
    }

    private Problem Load(string text) => Problem.Load(scratch.Write("a.model", text));
}
