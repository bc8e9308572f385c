using Microsoft.FSharp.Core;
using Termwise.Core;

namespace Termwise;

// Calculus. Each result is an ordinary expression, which simplifies, compiles and differentiates again.
public sealed partial class Expr
{
    /// <summary>The gradient of this real scalar. For a complex <paramref name="x"/> it is ∂f/∂re + i·∂f/∂im.</summary>
    /// <param name="x">A variable or a parameter.</param>
    /// <param name="rules">The rules that give slopes and simplify; by default the shipped ones.</param>
    public Expr Grad(Expr x, RuleSet? rules = null) => Derive(x, rules, book => Calculus.grad(book, Node, x.Node));

    /// <summary>The derivative along a direction: the Jacobian-vector product, by forward mode.</summary>
    /// <param name="x">A variable or a parameter.</param>
    /// <param name="direction">Of the shape of <paramref name="x"/>. For a scalar it is 1 unless given.</param>
    /// <param name="rules"><inheritdoc cref="Grad" path="/param[@name='rules']"/></param>
    public Expr Diff(Expr x, Expr? direction = null, RuleSet? rules = null) =>
        Derive(x, rules, book => Calculus.diff(book, Node, x.Node, OptionModule.OfObj(direction?.Node)));

    /// <summary>For this expression A·x, the adjoint Aᴴ·w. It is an error if it is not linear in x.</summary>
    /// <param name="x">A variable or a parameter.</param>
    /// <param name="w">Of this expression's shape.</param>
    /// <param name="rules"><inheritdoc cref="Grad" path="/param[@name='rules']"/></param>
    public Expr Adjoint(Expr x, Expr w, RuleSet? rules = null) =>
        Derive(x, rules, book => Calculus.adjoint(book, Node, x.Node, NodeOf(w)));

    /// <summary>This expression with a value in place of <paramref name="x"/>, and its constants folded.</summary>
    /// <param name="x">A variable or a parameter.</param>
    /// <param name="value">Of the shape of <paramref name="x"/>, or a scalar that fills it.</param>
    /// <param name="rules"><inheritdoc cref="Grad" path="/param[@name='rules']"/></param>
    public Expr Subst(Expr x, Expr value, RuleSet? rules = null) =>
        Derive(x, rules, book => Calculus.subst(book, Node, x.Node, NodeOf(value)));

    /// <summary>The Taylor polynomial in <paramref name="x"/>.</summary>
    /// <param name="x">A real scalar variable or parameter.</param>
    /// <param name="about">The point of expansion, a real scalar.</param>
    /// <param name="degree">The highest power.</param>
    /// <param name="rules"><inheritdoc cref="Grad" path="/param[@name='rules']"/></param>
    public Expr Taylor(Expr x, Expr about, int degree, RuleSet? rules = null) =>
        Derive(x, rules, book => Calculus.taylor(book, Node, x.Node, NodeOf(about), degree));

    /// <summary>An antiderivative, verified by differentiating it. It is an error if none is found.</summary>
    /// <param name="x">A real scalar variable or parameter.</param>
    /// <param name="rules">The rules that hold the table of integrals; by default the shipped ones.</param>
    public Expr Integrate(Expr x, RuleSet? rules = null) =>
        Derive(x, rules, book => Calculus.integrate(book, Node, x.Node));

    /// <summary>The canonical sum of monomials, which is the same for equal polynomials.</summary>
    /// <exception cref="TermwiseException">It would have more terms than the limit that the message states.</exception>
    public Expr Expand() => Make(() => Build.run(Calculus.expand(Node)));

    /// <summary>This polynomial in a multivariate Horner form, which takes fewer multiplications.</summary>
    public Expr Horner() => Make(() => Build.run(Calculus.horner(Node)));

    private Expr Derive(Expr x, RuleSet? rules, Func<RuleBook, Build<Node>> operation)
    {
        // An input that shares only its name with x would otherwise give a silent 0.
        Boundary.Guard(() => new Models.Symbols([Node, NodeOf(x)]));
        return Make(() => Build.run(operation((rules ?? RuleSet.Default).Book(seed: 0))));
    }
}
