using System.Collections.Immutable;
using Termwise.Core;
using Termwise.Models;

namespace Termwise;

/// <summary>
/// An objective with its constraints, data and rules. It is immutable and safe to share between threads: each method
/// that adds something returns a new problem.
/// </summary>
public sealed partial class Problem
{
    private readonly Statement statement;
    private readonly RuleSet rules;

    /// <summary>The newest value of a symbol comes first.</summary>
    private readonly ImmutableStack<(Node Leaf, NdArray Value)> values;

    /// <summary>About the reading of a model's data as a whole.</summary>
    private readonly IReadOnlyList<string> warnings;

    private Problem(
        Statement statement, ImmutableStack<(Node, NdArray)> values, RuleSet rules, IReadOnlyList<string> warnings) =>
        (this.statement, this.values, this.rules, this.warnings) = (statement, values, rules, warnings);

    /// <summary>The real scalar to minimise or maximise.</summary>
    public Expr Objective => new(statement.Objective);

    /// <summary>Whether the objective is maximised.</summary>
    public bool IsMaximized => statement.IsMaximized;

    /// <summary>The variables, in the order of their declaration in a model, or else of their first use.</summary>
    public IReadOnlyList<Expr> Variables => [.. Model.Variables.Select(leaf => new Expr(leaf))];

    /// <summary>The parameters, in the order of their declaration in a model, or else of their first use.</summary>
    public IReadOnlyList<Expr> Parameters => [.. Model.Parameters.Select(leaf => new Expr(leaf))];

    private Model Model => Boundary.Guard(() => statement.Model);

    /// <summary>The problem of making a real scalar as small as possible.</summary>
    public static Problem Minimize(Expr objective) => Of(Expr.NodeOf(objective), isMaximized: false);

    /// <summary>The problem of making a real scalar as large as possible.</summary>
    public static Problem Maximize(Expr objective) => Of(Expr.NodeOf(objective), isMaximized: true);

    /// <summary>This problem with more constraints.</summary>
    public Problem SubjectTo(params IEnumerable<Constraint> constraints) =>
        new(statement.With(constraints.Select(constraint => constraint.Comparisons)), values, rules, warnings);

    /// <summary>This problem with a parameter's data or a variable's start.</summary>
    /// <param name="input">A variable or a parameter.</param>
    /// <param name="value">
    /// Of its shape, or a scalar that fills it. Arrays, spans and Math.NET's vectors and matrices convert to it.
    /// </param>
    public Problem With(Expr input, NdArray value) =>
        new(statement, Inputs.Assign(input, value).Aggregate(values, (all, each) => all.Push(each)), rules, warnings);

    /// <summary>This problem with the data of the parameter, or the start of the variable, of this name.</summary>
    public Problem With(string name, NdArray value) =>
        With(new Expr(Boundary.Guard(() => Model.Named(name))), value);

    /// <summary>This problem with other rules, such as <c>RuleSet.Default.With(mine)</c>.</summary>
    public Problem WithRules(RuleSet rules) =>
        new(statement, values, rules ?? throw new ArgumentNullException(nameof(rules)), warnings);

    /// <summary>Compiles the problem once, to evaluate it, or to solve it with new data, many times.</summary>
    /// <exception cref="TermwiseException">
    /// A parameter has no value, one name has two shapes, bounds cross, a user's rule is refuted, or the data does not
    /// fit in memory.
    /// </exception>
    public CompiledProblem Compile(CompileOptions? options = null)
    {
        options ??= new();
        return Boundary.Guard(() =>
        {
            var data = new Workspace(Model.Symbols, options.Translate, options.ThreadCount);
            data.Fill(values.Select(each => Tuple.Create(each.Leaf, each.Value.ToTensor())));
            var instance = new Instance(Model, data, rules.SettingsFor(options));
            return new CompiledProblem(instance, options.ThreadCount, Warnings);
        });
    }

    /// <summary>What the rules make of the problem, and what it costs. No data is needed.</summary>
    public Explanation Explain(CompileOptions? options = null) =>
        new(Boundary.Guard(() => new Account(Model, rules.SettingsFor(options ?? new(), trace: true))));

    /// <summary>
    /// Holds the derivatives that were given to external functions against finite differences, at the start and inside
    /// the bounds.
    /// </summary>
    /// <inheritdoc cref="Expr.CheckDerivatives" path="/returns|/exception"/>
    public IReadOnlyList<DerivativeMismatch> CheckDerivatives()
    {
        using var compiled = Compile();
        return compiled.CheckDerivatives();
    }

    private static Problem Of(Node objective, bool isMaximized) =>
        new(Boundary.Guard(() => new Statement(objective, isMaximized)), [], RuleSet.Default, []);
}
