using System.Runtime.CompilerServices;
using Termwise.Core;

namespace Termwise;

/// <summary>
/// A real or complex scalar or array, written as a formula of variables, parameters and constants.
/// It is immutable and safe to share between threads.
/// </summary>
/// <remarks>
/// Pointwise operators take equal shapes, or a scalar with anything. Any other pairing throws a
/// <see cref="TermwiseException"/> on the line that makes it. <c>==</c> compares references: an equality constraint is
/// <see cref="EqualTo"/>.
/// </remarks>
public sealed partial class Expr
{
    internal Expr(Node node) => Node = node;

    internal Node Node { get; }

    /// <summary>The lengths of the axes, outermost first. A scalar has none.</summary>
    public IReadOnlyList<int> Shape => [.. Node.Shape];

    /// <summary>The number of elements.</summary>
    public int Count => Node.Count;

    /// <summary>Whether the elements are complex.</summary>
    public bool IsComplex => !Node.IsReal;

    /// <summary>The name of a variable or a parameter, and null for any other expression.</summary>
    public string? Name =>
        Node.Op is Op.Variable or Op.Parameter || Sparse.isParameter(Node) ? Sparse.name(Node) : null;

    /// <summary>A real unknown, which starts at 0. Variables of one name are one variable.</summary>
    /// <param name="name">Its name in results and messages.</param>
    /// <param name="shape">Up to 8 axes; none for a scalar.</param>
    public static Expr Variable(string name, params IEnumerable<int> shape) =>
        Make(() => Draft.variable(Named(name), Element.Real, shape.ToFSharpList()));

    /// <summary>A complex unknown, which starts at 0. Variables of one name are one variable.</summary>
    /// <inheritdoc cref="Variable" path="/param"/>
    public static Expr ComplexVariable(string name, params IEnumerable<int> shape) =>
        Make(() => Draft.variable(Named(name), Element.Complex, shape.ToFSharpList()));

    /// <summary>Real data, which a compiled problem takes anew without compiling again.</summary>
    /// <inheritdoc cref="Variable" path="/param"/>
    public static Expr Parameter(string name, params IEnumerable<int> shape) =>
        Make(() => Draft.parameter(Named(name), Element.Real, shape.ToFSharpList()));

    /// <summary>Complex data, which a compiled problem takes anew without compiling again.</summary>
    /// <inheritdoc cref="Variable" path="/param"/>
    public static Expr ComplexParameter(string name, params IEnumerable<int> shape) =>
        Make(() => Draft.parameter(Named(name), Element.Complex, shape.ToFSharpList()));

    /// <summary>A real constant.</summary>
    public static implicit operator Expr(double value) => new(Draft.number(value));

    /// <summary>A complex constant.</summary>
    public static implicit operator Expr(System.Numerics.Complex value) => new(Draft.complexNumber(value));

    /// <summary>The formula in the language of model files, with <c>let</c> lines for its shared parts.</summary>
    public override string ToString() => Rules.Printer.expression(Node);

    internal static Expr Make(Func<Node> draft) => new(Boundary.Guard(draft));

    private static string Named(string name) =>
        string.IsNullOrWhiteSpace(name) ? throw new TermwiseException("a variable or parameter needs a name") : name;

    internal static Node NodeOf(Expr operand, [CallerArgumentExpression(nameof(operand))] string? name = null) =>
        operand?.Node ?? throw new ArgumentNullException(name);

    /// <summary>The operator of this name in the language, on these operands.</summary>
    private static Expr Call(string name, Attr attribute, params Node[] operands) =>
        Make(() => Sparse.call(Rules.Prelude.vocabulary()[name], attribute, operands));

    private Expr Unary(string name, Attr? attribute = null) => Call(name, attribute ?? Attr.Absent, Node);

    private static Expr Binary(string name, Expr a, Expr b) => Call(name, Attr.Absent, NodeOf(a), NodeOf(b));
}
