using Termwise.Core;

namespace Termwise;

/// <summary>A problem's mathematics as it was written, checked and sorted, without its data.</summary>
internal sealed class Formulation
{
    /// <param name="objective">A real scalar.</param>
    /// <param name="isMaximized">Whether more is better.</param>
    /// <param name="constraints">In the order in which they were stated.</param>
    /// <param name="declared">A model's variables and parameters, which count even where nothing uses them.</param>
    public Formulation(Node objective, bool isMaximized, IEnumerable<Constraint> constraints, Node[] declared)
    {
        (Objective, IsMaximized) = (objective, isMaximized);
        var conditions = Name([.. constraints]);
        Bounds = [.. conditions.Where(condition => condition.IsBound)];
        Constraints = [.. conditions.Where(condition => !condition.IsBound)];
        Inputs = new([.. declared, objective, .. conditions.SelectMany(each => new[] { each.Left, each.Right })]);
    }

    public Node Objective { get; }

    public bool IsMaximized { get; }

    /// <summary>The bare variables against data. They have no name unless the user gave one.</summary>
    public Condition[] Bounds { get; }

    /// <summary>The general constraints, each with a name.</summary>
    public Condition[] Constraints { get; }

    public Inputs Inputs { get; }

    public Node[] Variables => Inputs.Variables;

    public Node[] Parameters => Inputs.Parameters;

    private static List<Condition> Name(Constraint[] constraints)
    {
        var taken = new HashSet<string>();
        foreach (var first in constraints.Select(constraint => constraint.Conditions[0]))
        {
            if (first.Name is { } name && !taken.Add(name))
            {
                throw first.Place.Complain($"two constraints are named '{name}'");
            }
        }

        var (named, unnamed) = (new List<Condition>(), 0);
        foreach (var conditions in constraints.Select(constraint => constraint.Conditions))
        {
            var name = conditions[0].Name ?? (conditions.All(condition => condition.IsBound) ? null : FreeName());
            named.AddRange(conditions.Select(condition => condition with { Name = name }));
        }

        return named;

        string FreeName()
        {
            while (taken.Contains($"constraint{++unnamed}"))
            {
            }

            return $"constraint{unnamed}";
        }
    }
}
