using Microsoft.CodeAnalysis;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>A type as the compiler sees it.</summary>
internal sealed class SymbolView(ITypeSymbol type) : TypeView
{
    public override string? OwnName => IsOurs(type) && type is INamedTypeSymbol ? type.Name : null;

    public override IReadOnlyList<TypeView> Arguments =>
        type is INamedTypeSymbol named ? [.. named.TypeArguments.Select(each => new SymbolView(each))] : [];

    public static bool IsOurs(ISymbol? symbol) => symbol?.ContainingAssembly?.Name == "Termwise";

    public bool Is(string name) => type.AllInterfaces.Any(each => IsOurs(each) && each.Name == name);

    /// <summary>One of our generic types or interfaces that this type is.</summary>
    public SymbolView? As(string name) =>
        type.AllInterfaces.Prepend(type).FirstOrDefault(each =>
            IsOurs(each) && each.Name == name && each is INamedTypeSymbol { IsGenericType: true }) is { } found
            ? new(found)
            : null;

    public override TypeView? Implements(string name) => As(name)?.Arguments[0];

    public override double[]? Attribute(string name) =>
        type.GetAttributes().FirstOrDefault(each => IsOurs(each.AttributeClass) && each.AttributeClass!.Name == name)
            ?.ConstructorArguments.Select(argument => Convert.ToDouble(argument.Value, null)).ToArray();
}
