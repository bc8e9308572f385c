using System.Globalization;
using Termwise.Codegen;
using Termwise.Codegen.C;
using Termwise.Core;
using Termwise.Solvers;

namespace Termwise.Exporting;

/// <summary>What fills the templates for one problem: its functions in C, its tables, and what it needs.</summary>
internal sealed class ProblemCode
{
    // Each entry is three numbers of source text.
    private const long MostJacobianEntries = 2_000_000, MostHessianEntries = 1_000_000, MostHessianEntriesARow = 500;

    private readonly CompiledProblem problem;
    private readonly Formulation formulation;
    private readonly ExportedData data;
    private readonly List<Entry> entries = [];
    private readonly Node[] rows = [];
    private readonly ColouredMatrix? jacobian, hessian;
    private readonly int size;

    public ProblemCode(CompiledProblem problem, ExportedData data)
    {
        (this.problem, this.data, formulation, size) = (problem, data, problem.Formulation, problem.Start.Length);
        var x = ("x", formulation.Variables);
        Add("objective", [x], ("objective", Pipeline.simplify(problem.Settings, [formulation.Objective]).Roots));
        Add("both", [x], ("objective", problem.Optimised.Roots), ("gradient", problem.Optimised.Derived));
        if (formulation.Bounds.Length > 0)
        {
            _ = problem.Box; // Refuses bounds that cross.
            AddLimits("bounds", Limits.OfVariables(formulation));
        }

        if (formulation.Constraints.Length > 0)
        {
            rows = problem.Rows.LeftSides;
            AddLimits("limits", Limits.OfRows(formulation, problem.Rows));
            jacobian = AddConstraints();
            hessian = jacobian is null ? null : AddHessian();
        }

        Fields = Describe();
    }

    public IReadOnlyDictionary<string, string> Fields { get; }

    private static string Number(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Flag(bool holds) => holds ? "1" : "0";

    private static string Table(string name, IEnumerable<(string Name, string Key, Node Node)> arrays, bool hasOffsets)
    {
        var (lines, offset) = (new List<string>(), 0);
        foreach (var (title, key, node) in arrays)
        {
            var shape = node.IsScalar ? "0" : string.Join(", ", node.Shape);
            lines.Add(
                $"    {{{Text.quoted(title)}, {Text.quoted(key)}, {Flag(!node.IsReal)}, {node.Shape.Length}, "
                + $"{{{shape}}}, {node.Count}, {offset}}},\n");
            offset += hasOffsets ? Packing.Size(node) : 0;
        }

        lines.Add("    {NULL, NULL, 0, 0, {0}, 0, 0}\n");
        return $"const problem_array problem_{name}_table[] = {{\n{string.Concat(lines)}}};";
    }

    /// <summary>C has no empty array, so the places of a matrix with no entries are those of its corner.</summary>
    private static IEnumerable<string> Tables(string name, ColouredMatrix? matrix)
    {
        yield return Text.table($"const int problem_{name}_rows[]", Numbers(matrix?.Rows ?? []));
        yield return Text.table($"const int problem_{name}_columns[]", Numbers(matrix?.Columns ?? []));
        if (matrix is not null)
        {
            var recipe = matrix.Recipe.SelectMany(IEnumerable<int> (product) =>
            [
                product.IsTransposed ? 1 : 0,
                product.Ones.Count, .. product.Ones,
                product.Entries.Count, .. product.Entries,
            ]);
            yield return Text.table($"static const int {name}_recipe[]", Numbers(recipe.Append(-1)));
        }

        static IEnumerable<string> Numbers(IEnumerable<int> values) =>
            values.DefaultIfEmpty(0).Select(value => Number(value));
    }

    private void Add(string name, (string Name, Node[] Nodes)[] inputs, params (string Name, Node[] Nodes)[] outputs) =>
        entries.Add(new Entry(
            "evaluate_" + name,
            new Signature(
                [.. inputs.Select(each => each.Nodes)],
                formulation.Parameters,
                [.. outputs.Select(each => each.Nodes)]),
            [.. inputs.Concat(outputs).Select(each => each.Name)]));

    /// <summary>Limits are taken as they are written, like those of a solve in .NET.</summary>
    private void AddLimits(string name, (Node[] Lower, Node[] Upper) sides)
    {
        var asWritten = new Settings(problem.Settings.Rules, simplify: false, trace: false);
        var roots = Pipeline.simplify(asWritten, [.. sides.Lower, .. sides.Upper]).Roots;
        Add(name, [], ("lower", roots[..sides.Lower.Length]), ("upper", roots[sides.Lower.Length..]));
    }

    private ColouredMatrix? AddConstraints()
    {
        var (map, x) = (new CompiledMap(problem, rows), ("x", formulation.Variables));
        Add("rows", [x], ("rows", map.Simplified));
        Add("forward", [x, ("direction", map.Directions)], ("rows", map.Changes));
        Add("reverse", [x, ("weights", map.Weights)], ("gradient", map.Gradients));
        return map.JacobianPattern(MostJacobianEntries) is { } pattern ? new(pattern, size) : null;
    }

    private ColouredMatrix? AddHessian()
    {
        var map = new CompiledMap(problem, [formulation.Objective, .. rows]);
        if (map.HessianPattern(Math.Min(MostHessianEntries, MostHessianEntriesARow * size)) is not { } pattern)
        {
            return null;
        }

        Add(
            "curvature",
            [("x", formulation.Variables), ("weights", map.Weights), ("direction", map.Directions)],
            ("change", map.Curvatures));
        return new(pattern, size, isSymmetric: true);
    }

    private Dictionary<string, string> Describe()
    {
        var rowCount = Packed.Length(rows);
        var longer = Math.Max(size, rowCount);

        // The sparse derivatives need a vector, its product, and the weights of the Lagrangian.
        var spare = jacobian is null ? 0 : 2L * longer + rowCount + 1;
        var source = new Source(Source.Target, formulation.Parameters, [.. entries], spare);
        var constraints = formulation.Constraints.Zip(rows, (condition, row) => (condition.Name!, "", row));
        string[] tables =
        [
            Table("variable", formulation.Variables.Select(Named), hasOffsets: true),
            Table("parameter", formulation.Parameters.Select(Named), hasOffsets: false),
            Table("constraint", constraints, hasOffsets: true),
            .. Tables("jacobian", jacobian),
            .. Tables("hessian", hessian),
        ];
        return new()
        {
            ["source"] = source.Text,
            ["tables"] = string.Join("\n\n", tables),
            ["size"] = Number(size),
            ["rows"] = Number(rowCount),
            ["longer"] = Number(longer),
            ["variableCount"] = Number(formulation.Variables.Length),
            ["parameterCount"] = Number(formulation.Parameters.Length),
            ["constraintCount"] = Number(rows.Length),
            ["jacobianEntries"] = Number(jacobian?.Rows.Length ?? 0),
            ["hessianEntries"] = Number(hessian?.Rows.Length ?? 0),
            ["maximizes"] = Flag(formulation.IsMaximized),
            ["bounds"] = Flag(formulation.Bounds.Length > 0),
            ["constraints"] = Flag(rows.Length > 0),
            ["hasJacobian"] = Flag(jacobian is not null || rows.Length == 0),
            ["jacobian"] = Flag(jacobian is not null),
            ["hessian"] = Flag(hessian is not null),
            ["fftw"] = Flag(source.UsesFftw),
            ["blas"] = Flag(source.UsesBlas),
            ["hdf5"] = Flag(data.IsHdf5),
            ["text"] = Flag(!data.IsHdf5),
            ["data"] = data.IsHdf5 ? "data.h5" : "data",
            ["solution"] = data.IsHdf5 ? "solution.h5" : "solution",
            ["solver"] = rows.Length > 0 ? "ipopt" : "lbfgsb",
            ["arrays"] = string.Join('\n', data.Leaves.Select(Listed)),
        };
    }

    private (string Name, string Key, Node Node) Named(Node leaf) => (Inputs.NameOf(leaf), data.KeyOf(leaf), leaf);

    private string Listed(Node leaf) =>
        $"| `{data.KeyOf(leaf)}` | {(leaf.IsReal ? "real" : "complex")} "
        + $"{(leaf.Op.IsVariable ? "variable" : "parameter")} "
        + $"| {(leaf.IsScalar ? "scalar" : string.Join(" × ", leaf.Shape))} |";
}
