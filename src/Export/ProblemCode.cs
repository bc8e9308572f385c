using System.Globalization;
using Termwise.Codegen;
using Termwise.Codegen.C;
using Termwise.Core;
using Termwise.Models;
using Termwise.Solvers;

namespace Termwise.Export;

/// <summary>What fills the templates for one problem: its functions in C, its tables, and what it needs.</summary>
internal sealed class ProblemCode
{
    // Each entry is three numbers of source text.
    private const long MostJacobianEntries = 2_000_000, MostHessianEntries = 1_000_000, MostHessianEntriesARow = 500;

    private readonly Model model;
    private readonly ExportedData data;
    private readonly List<Entry> entries = [];
    private readonly ColouredMatrix? jacobian, hessian;
    private readonly DataChecks checks;
    private readonly int size;

    public ProblemCode(Instance instance, ExportedData data)
    {
        (model, this.data, checks, size) = (instance.Model, data, new(instance.Data), instance.Model.Layout.Length);
        var (derivatives, x) = (instance.Derivatives, ("x", model.Variables));
        Add("objective", [x], ("objective", derivatives.Objective.Values));
        Add("both", [x], ("objective", derivatives.Gradient.Roots), ("gradient", derivatives.Gradient.Derived));
        if (model.Bounds.Length > 0)
        {
            _ = instance.Bounds(); // Refuses bounds that cross.
            AddLimits("bounds", LimitGraphsModule.ofVariables(model));
        }

        if (model.Constraints.Length > 0)
        {
            AddLimits("limits", LimitGraphsModule.ofRows(model));
            jacobian = AddConstraints(derivatives.Rows);
            hessian = jacobian is null ? null : AddHessian(derivatives.ObjectiveAndRows);
        }

        if (data.StartFormulas.Count > 0)
        {
            Node Start(Node leaf) => data.StartFormulas.GetValueOrDefault(Symbol.name(leaf)) ?? Draft.zerosLike(leaf);
            Add("start", [], ("x", [.. model.Variables.Select(Start)]));
        }

        // It comes last, so that the templates know its place.
        if (checks.Arrays is [_, ..] arrays)
        {
            Add("checked", [], ("values", arrays));
        }

        Fields = Describe();
    }

    public IReadOnlyDictionary<string, string> Fields { get; }

    private static string Number(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Flag(bool holds) => holds ? "1" : "0";

    private string Table(string name, IEnumerable<(string Name, string Key, Node Node)> arrays, bool hasOffsets)
    {
        var (lines, offset) = (new List<string>(), 0);
        foreach (var (title, key, node) in arrays)
        {
            var shape = node.IsScalar ? "0" : string.Join(", ", node.Shape);
            lines.Add(
                $"    {{{Text.quoted(title)}, {Text.quoted(key)}, {Flag(!node.IsReal)}, {node.Shape.Length}, "
                + $"{{{shape}}}, {node.Count}, {offset}, {Flag(HasFormula(node))}}},\n");
            offset += hasOffsets ? Packing.Size(node) : 0;
        }

        lines.Add("    {NULL, NULL, 0, 0, {0}, 0, 0, 0}\n");
        return $"const problem_array problem_{name}_table[] = {{\n{string.Concat(lines)}}};";
    }

    private static IEnumerable<string> LabelTables(IReadOnlyDictionary<string, string[]> bySize)
    {
        var lines = bySize.Select((size, k) => $"    {{{Text.quoted(size.Key)}, {size.Value.Length}, labels_{k}}},\n");
        var entries = string.Concat(lines.Append("    {NULL, 0, NULL}\n"));
        return bySize.Values
            .Select((labels, k) => Text.table($"static const char *const labels_{k}[]", labels.Select(Text.quoted)))
            .Append($"const problem_labels problem_label_table[] = {{\n{entries}}};");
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
                model.Parameters,
                [.. outputs.Select(each => each.Nodes)]),
            [.. inputs.Concat(outputs).Select(each => each.Name)]));

    private void AddLimits(string name, LimitGraphs limits) =>
        Add(name, [], ("lower", limits.Lower), ("upper", limits.Upper));

    private ColouredMatrix? AddConstraints(VectorFunction rows)
    {
        var x = ("x", model.Variables);
        Add("rows", [x], ("rows", rows.Values));
        Add("forward", [x, ("direction", rows.Directions)], ("rows", rows.Changes));
        Add("reverse", [x, ("weights", rows.Weights)], ("gradient", rows.Gradients));
        return checks.Pattern(valueOf => rows.JacobianPattern(MostJacobianEntries, valueOf)) is { Value: var pattern }
            ? new(pattern, size)
            : null;
    }

    private ColouredMatrix? AddHessian(VectorFunction terms)
    {
        var most = Math.Min(MostHessianEntries, MostHessianEntriesARow * size);
        if (checks.Pattern(valueOf => terms.HessianPattern(most, valueOf)) is not { } pattern)
        {
            return null;
        }

        Add(
            "curvature",
            [("x", model.Variables), ("weights", terms.Weights), ("direction", terms.Directions)],
            ("change", terms.Curvatures));
        return new(pattern.Value, size, isSymmetric: true);
    }

    private Dictionary<string, string> Describe()
    {
        var rows = model.Rows;
        var rowCount = Packed.length(rows);
        var longer = Math.Max(size, rowCount);

        // The sparse derivatives need a vector, its product, and the weights of the Lagrangian.
        var spare = jacobian is null ? 0 : 2L * longer + rowCount + 1;

        // The arrays that are checked share that memory, and the verdict comes after it.
        var checkedLength = Packed.length(checks.Arrays);
        var verdictPlace = Math.Max(spare, checkedLength);
        spare = checkedLength > 0 ? verdictPlace + 1 : spare;
        var source = new Source(Source.Target, model.Parameters, [.. entries], spare);
        var constraints = model.Constraints.Zip(rows, (condition, row) => (condition.Name.Value, "", row));
        string[] tables =
        [
            Table("variable", model.Variables.Select(Named), hasOffsets: true),
            Table("parameter", model.Parameters.Select(Named), hasOffsets: false),
            Table("constraint", constraints, hasOffsets: true),
            .. LabelTables(model.Labels.BySize),
            .. Tables("jacobian", jacobian),
            .. Tables("hessian", hessian),
        ];
        return new()
        {
            ["source"] = source.Text,
            ["tables"] = string.Join("\n\n", tables),
            ["checks"] = Flag(checkedLength > 0),
            ["checkTable"] = checks.Table,
            ["checkEntry"] = Number(entries.Count - 1),
            ["verdictPlace"] = Number(verdictPlace),
            ["labels"] = Flag(model.Labels.BySize.Count > 0),
            ["size"] = Number(size),
            ["rows"] = Number(rowCount),
            ["longer"] = Number(longer),
            ["variableCount"] = Number(model.Variables.Length),
            ["parameterCount"] = Number(model.Parameters.Length),
            ["constraintCount"] = Number(rows.Length),
            ["jacobianEntries"] = Number(jacobian?.Rows.Length ?? 0),
            ["hessianEntries"] = Number(hessian?.Rows.Length ?? 0),
            ["maximizes"] = Flag(model.IsMaximized),
            ["starts"] = Flag(data.StartFormulas.Count > 0),
            ["bounds"] = Flag(model.Bounds.Length > 0),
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

    private bool HasFormula(Node node) => node.Op.IsVariable && data.StartFormulas.ContainsKey(Symbol.name(node));

    private (string Name, string Key, Node Node) Named(Node leaf) => (Symbol.name(leaf), data.KeyOf(leaf), leaf);

    private string Listed(Node leaf) =>
        $"| `{data.KeyOf(leaf)}` | {(leaf.IsReal ? "real" : "complex")} {Symbol.kind(leaf)} "
        + (HasFormula(leaf) ? "whose start is worked out from the parameters, and has no file " : "")
        + $"| {(leaf.IsScalar ? "scalar" : string.Join(" × ", leaf.Shape))} |";
}
