using System.Globalization;
using Termwise.Codegen.C;
using Termwise.Core;
using Termwise.Models;

namespace Termwise.Export;

/// <summary>
/// What an exported program asks of new data: that each index is whole and in range, and that the parameters from which
/// a sparsity pattern was found are as they were.
/// </summary>
internal sealed class DataChecks
{
    private const int LongestFormula = 60;

    private readonly Workspace values;
    private readonly List<(Node Array, string Line)> checks = [];
    private readonly HashSet<string> frozen = [];

    public DataChecks(Workspace values)
    {
        this.values = values;
        values.CheckIndices();
        foreach (var use in values.Symbols.Indices.Where(use => !use.Index.IsConstant))
        {
            var isFormula = !use.Index.Op.IsParameter;
            var name = isFormula ? Rules.Printer.brief(use.Index, LongestFormula) : Symbol.name(use.Index);
            Add(use.Index, name, isFormula ? "FORMULA" : "INDEX", Indices.target(use.User)[use.Axis], 0);
        }
    }

    /// <summary>The real arrays that are checked, in the order of the table.</summary>
    public Node[] Arrays => Build.run(Build.internAll([.. checks.Select(check => check.Array)]));

    public string Table =>
        $"static const data_check checks[] = {{\n{string.Concat(checks.Select(each => each.Line))}}};";

    /// <summary>Finds a pattern. If there is one, the parameters that it read must keep their data.</summary>
    public T? Pattern<T>(Func<Func<string, Tensor>, T?> find)
        where T : class
    {
        var read = new List<string>();
        var pattern = find(name =>
        {
            read.Add(name);
            return values.ValueOf(name);
        });
        foreach (var name in pattern is null ? [] : read.Where(frozen.Add))
        {
            var (leaf, data) = (values.Symbols.Named(name), values.ValueOf(name));
            Add(Draft.unary(Op.NewArithmetic(Arithmetic.Re), leaf), name, "PATTERN", 0, Fingerprint(data.Re));
            if (!leaf.IsReal)
            {
                Add(Draft.unary(Op.NewArithmetic(Arithmetic.Im), leaf), name, "PATTERN", 0, Fingerprint(data.Im));
            }
        }

        return pattern;
    }

    /// <summary>As <c>fingerprint</c> in problem.c. Adding 0 makes the two zeros one.</summary>
    private static ulong Fingerprint(double[] plane) => plane.Aggregate(0UL, (hash, value) =>
    {
        var mixed = unchecked((hash + BitConverter.DoubleToUInt64Bits(value + 0.0) + 1) * 0x9E3779B97F4A7C15);
        return mixed ^ (mixed >> 32);
    });

    private void Add(Node array, string name, string kind, int length, ulong fingerprint) => checks.Add((
        array,
        string.Create(
            CultureInfo.InvariantCulture,
            $"    {{{Text.quoted(name)}, CHECK_{kind}, {length}, UINT64_C({fingerprint}), {array.Count}, "
            + $"{array.Shape.Length}, {{{string.Join(", ", array.Shape.DefaultIfEmpty(0))}}}}},\n")));
}
