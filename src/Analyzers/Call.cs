using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Termwise.Analyzers;

/// <summary>A use of one of our operators, methods or indexers.</summary>
internal sealed class Call(IOperation operation, ISymbol member, IEnumerable<IOperation?> operands)
{
    public string Name => member.Name;

    /// <summary>The receiver, if there is one, and then the arguments in the order of the parameters.</summary>
    public Value[] Operands { get; } = [.. operands.OfType<IOperation>().Select(operand => new Value(operand))];

    public Value Result => new(operation, operation.Type);

    /// <summary>Whether the caller names the shape or the unit of the result.</summary>
    public bool StatesResult =>
        member is IMethodSymbol method && method.TypeParameters.Any(each => each.Name == "TResult");

    /// <summary>The operator's sign, or the method's name.</summary>
    public Location Place => operation.Syntax switch
    {
        BinaryExpressionSyntax binary => binary.OperatorToken.GetLocation(),
        AssignmentExpressionSyntax assignment => assignment.OperatorToken.GetLocation(),
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } => access.Name.GetLocation(),
        ElementAccessExpressionSyntax access => access.ArgumentList.GetLocation(),
        var other => other.GetLocation(),
    };

    public static Call? Of(IOperation operation) => operation switch
    {
        IBinaryOperation { OperatorMethod: { } method } binary when SymbolView.IsOurs(method) =>
            new(operation, method, [binary.LeftOperand, binary.RightOperand]),
        ICompoundAssignmentOperation { OperatorMethod: { } method } compound when SymbolView.IsOurs(method) =>
            new(operation, method, [compound.Target, compound.Value]),
        IInvocationOperation call when SymbolView.IsOurs(call.TargetMethod) =>
            new(operation, call.TargetMethod, [call.Instance, .. InOrder(call.Arguments)]),
        IPropertyReferenceOperation { Property.IsIndexer: true } element when SymbolView.IsOurs(element.Property) =>
            new(operation, element.Property, [element.Instance, .. InOrder(element.Arguments)]),
        _ => null,
    };

    /// <summary>An operand, if there is one at that position and it is typed.</summary>
    public Value? Typed(int position) =>
        Operands.ElementAtOrDefault(position) is { IsTyped: true } value ? value : null;

    private static IEnumerable<IOperation> InOrder(IEnumerable<IArgumentOperation> arguments) =>
        arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument => argument.Value);
}
