using Termwise.Codegen;
using Termwise.Core;
using Termwise.Rules;
using Termwise.Solvers;

namespace Termwise.Models.Tests;

/// <summary>A model's text with its data, and a count of the programs that are compiled for it.</summary>
internal sealed class Posed : IDisposable
{
    public Posed(string text, RuleBook? rules = null)
    {
        rules ??= Shipped.book();
        var read = ModelFile.read(new("<model>", text), [], rules);
        var model = Statement.OfText(read).Model;
        var data = new Workspace(model.Symbols, signature =>
        {
            Programs++;
            return Compiler.Interpret(signature);
        }, threads: 1);
        data.Fill(read.Variables.Concat(read.Parameters).Select(input => Tuple.Create(input.Node, input.Value)));
        Instance = new(model, data, new(rules, simplify: true, trace: false));
        Flat = new(Instance);
    }

    public Instance Instance { get; }

    public FlatProblem Flat { get; }

    public Model Model => Instance.Model;

    public Derivatives Derivatives => Instance.Derivatives;

    public int Programs { get; private set; }

    public int Firings(string rule) =>
        Derivatives.Rewrites.Fired.Where(fired => fired.Item1 == rule).Sum(fired => fired.Item2);

    public Answer Solve(Method method = Method.Auto) => SolveRun.Solve(Flat, new(method, 1e-8, 1000, Threads: 1));

    public void Dispose() => Instance.Data.Dispose();
}
