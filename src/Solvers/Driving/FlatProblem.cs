using Termwise.Models;

namespace Termwise.Solvers;

/// <summary>
/// A model with its data as solvers see it: functions of flat vectors, to be minimised. It keeps their programs from
/// one solve to the next.
/// </summary>
internal sealed class FlatProblem(Instance instance)
{
    public Instance Instance => instance;

    public Model Model => instance.Model;

    /// <summary>The function to minimise, and then the rows.</summary>
    public ISparseMap Map => field ??= Minimised(new CompiledMap(instance.Derivatives.ObjectiveAndRows, instance.Data));

    /// <summary>Only for a model that is a sum of squares.</summary>
    public IMap Residuals => field ??= new CompiledMap(instance.Derivatives.Residuals, instance.Data);

    /// <summary>Whether no variable has a finite bound.</summary>
    public bool IsOpen => Model.Bounds.Length == 0 || Bounds().IsOpen;

    /// <summary>The variables' bounds, from the current data.</summary>
    public Box Bounds() => BoxOf(instance.Bounds());

    /// <summary>The rows' limits, from the current data.</summary>
    public Box RowLimits() => BoxOf(instance.RowLimits());

    /// <summary>The function to minimise, with its gradient.</summary>
    public Objective Objective()
    {
        var program = instance.Program;
        return Model.IsMaximized ? Negated : AsWritten;

        double AsWritten(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = 0.0;
            program.Evaluate(x, new Span<double>(ref value), gradient);
            return value;
        }

        double Negated(ReadOnlySpan<double> x, Span<double> gradient)
        {
            var value = AsWritten(x, gradient);
            Dense.Scale(gradient, -1);
            return -value;
        }
    }

    private static Box BoxOf(Limits limits) => new(limits.Lower, limits.Upper);

    private ISparseMap Minimised(ISparseMap map) => Model.IsMaximized ? new NegatedObjective(map) : map;
}
