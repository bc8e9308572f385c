using Microsoft.CodeAnalysis;

namespace Termwise.Analyzers;

/// <summary>The diagnostics. Their identifiers are public, and stay for good.</summary>
internal static class Finding
{
    public static readonly DiagnosticDescriptor Units = Error("TW0001", "Units do not agree");
    public static readonly DiagnosticDescriptor Shapes = Error("TW0002", "Shapes do not agree");
    public static readonly DiagnosticDescriptor Elements = Error("TW0003", "A complex value stands for a real one");
    public static readonly DiagnosticDescriptor Declarations = Error("TW0004", "An axis or a unit is incomplete");

    public static Diagnostic? At(this DiagnosticDescriptor kind, Location place, string? mistake) =>
        mistake is null ? null : Diagnostic.Create(kind, place, mistake);

    private static DiagnosticDescriptor Error(string id, string title) =>
        new(id, title, "{0}", "Termwise", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
