using System.Collections.Immutable;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// An objective and the constraints stated so far. The graph is walked only when the formulation is asked for, so
/// that constraints can be added one by one in linear time.
/// </summary>
internal sealed class Statement
{
    private readonly ImmutableStack<Constraint> constraints;
    private readonly Node[] declarations;
    private readonly Lazy<Formulation> formulation;

    public Statement(Node objective, bool isMaximized, Node[]? declarations = null)
        : this(RealScalar(objective), isMaximized, declarations ?? [], [])
    {
    }

    private Statement(
        Node objective, bool isMaximized, Node[] declarations, ImmutableStack<Constraint> constraints)
    {
        (Objective, IsMaximized) = (objective, isMaximized);
        (this.declarations, this.constraints) = (declarations, constraints);
        formulation = new(() => new(objective, isMaximized, constraints.Reverse(), declarations));
    }

    public Node Objective { get; }

    public bool IsMaximized { get; }

    public Formulation Formulation => formulation.Value;

    public Statement With(IEnumerable<Constraint> more) =>
        new(Objective, IsMaximized, declarations, more.Aggregate(constraints, (stack, next) => stack.Push(next)));

    private static Node RealScalar(Node objective) =>
        !objective.IsScalar
            ? throw new TermwiseException(
                $"an objective must be a scalar, and this one is {ShapeModule.describe(objective.Shape)}")
            : objective.IsReal
                ? objective
                : throw new TermwiseException("an objective must be real, and this one is complex");
}
