using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Termwise.Typed.Checks;

namespace Termwise.Analyzers;

/// <summary>
/// Finds the mistakes in a typed model that generics cannot. Types say all, so it follows no data flow.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class TypedModelAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(Finding.Units, Finding.Shapes, Finding.Elements, Finding.Declarations);

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSymbolAction(Declaration, SymbolKind.NamedType);
        context.RegisterOperationAction(
            Use,
            OperationKind.Binary,
            OperationKind.CompoundAssignment,
            OperationKind.Invocation,
            OperationKind.PropertyReference);
    }

    private static void Use(OperationAnalysisContext context)
    {
        if (Call.Of(context.Operation) is { } call
            && (SliceCheck.Find(call) ?? ShapeCheck.Find(call) ?? UnitCheck.Find(call)) is { } found)
        {
            context.ReportDiagnostic(found);
        }
    }

    private static void Declaration(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var view = new SymbolView(type);
        var mistake = type.IsAbstract || type.IsGenericType || view.OwnName is not null ? null
            : view.Is("IDim") && Sampling.Of(view) is null ? Mistakes.BadAxis(type.Name)
            : view.Is("IUnit") && Dimension.Of(view) is null ? Mistakes.BadUnit(type.Name)
            : null;
        if (Finding.Declarations.At(type.Locations[0], mistake) is { } found)
        {
            context.ReportDiagnostic(found);
        }
    }
}
