using Termwise.Codegen;
using Termwise.Core;
using Termwise.Solvers;

namespace Termwise;

/// <summary>
/// Expressions of a problem's variables as one vector function. Each program is compiled when first needed.
/// </summary>
internal sealed class CompiledMap(CompiledProblem problem, Node[] roots) : ISparseMap
{
    // Sparsity may take this many steps for each entry that it is allowed to find.
    private const int WorkPerEntry = 20;

    private readonly Node[] variables = problem.Formulation.Variables;

    public int Count { get; } = Packed.Length(roots);

    // Seeds are variables, lest the rewriter take them for data, with names that no variable can have.
    public Node[] Directions => field ??= Seeds("direction", variables);

    public Node[] Weights => field ??= Seeds("weight", roots);

    public Node[] Simplified => field ??= Optimise(null).Roots;

    public Node[] Gradients => field ??= Optimise(PullBack).Derived;

    public Node[] Changes => field ??= Optimise(PushForward).Derived;

    public Node[] Curvatures => field ??= Optimise(
        outputs => BuildExpression.build.Bind(
            PullBack(outputs), Boundary.Function<Node[], Build<Node[]>>(PushForward))).Derived;

    private CompiledProgram ValueProgram => field ??= Compile([variables], Simplified);

    private CompiledProgram ForwardProgram => field ??= Compile([variables, Directions], Changes);

    private CompiledProgram ReverseProgram => field ??= Compile([variables, Weights], Gradients);

    private CompiledProgram HessianProgram => field ??= Compile([variables, Weights, Directions], Curvatures);

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => ValueProgram.Evaluate(x, values);

    public void PushForward(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> change) =>
        ForwardProgram.Evaluate(x, direction, change, []);

    public void PullBack(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient) =>
        ReverseProgram.Evaluate(x, weights, gradient, []);

    public unsafe void HessianProduct(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction, Span<double> change)
    {
        var size = problem.Start.Length;
        if ((x.Length, weights.Length, direction.Length, change.Length) != (size, Count, size, size)
            || change.Overlaps(x) || change.Overlaps(direction))
        {
            throw new ArgumentException(
                $"The point, the direction and the result need {size} numbers each, of their own.");
        }

        fixed (double* point = x, weighted = weights, along = direction, result = change)
        {
            HessianProgram.EvaluateAt([(nint)point, (nint)weighted, (nint)along, (nint)result]);
        }
    }

    public int[][]? JacobianPattern(long limit) => Pattern(Simplified, limit);

    public int[][]? HessianPattern(long limit) => Pattern(Gradients, limit);

    private static Node[] Seeds(string kind, Node[] likes) =>
        [.. likes.Select((like, position) => Draft.variable($"{kind} {position}", like.Element, like.Shape))];

    private int[][]? Pattern(Node[] outputs, long limit)
    {
        var pattern = Sparsity.jacobian(WorkPerEntry * Math.Max(limit, 1_000_000), variables, outputs);
        return pattern.Sum(row => (long)row.Length) <= limit ? pattern : null;
    }

    private Build<Node[]> PushForward(Node[] outputs) =>
        Forward.pushForward(problem.Settings.Rules, [.. variables.Zip(Directions, Tuple.Create)], outputs);

    private Build<Node[]> PullBack(Node[] outputs) =>
        Reverse.pullBack(problem.Settings.Rules, [.. outputs.Zip(Weights, Tuple.Create)], variables);

    private Optimised Optimise(Func<Node[], Build<Node[]>>? derive) => problem.Compiling(() =>
    {
        var optimised = derive is null
            ? Pipeline.simplify(problem.Settings, roots)
            : Pipeline.optimise(problem.Settings, roots, Boundary.Function(derive));
        problem.Note(optimised.Journal);
        return optimised;
    });

    private CompiledProgram Compile(Node[][] inputs, Node[] outputs) =>
        problem.Compiling(() => problem.Compile(inputs, [outputs]));
}
