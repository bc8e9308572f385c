using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Termwise.Analyzers;

namespace Termwise.Api.Tests.Typed;

/// <summary>A line of a user's program, compiled among the declarations below. « and » mark a place in it.</summary>
internal sealed class Snippet
{
    private const string Declarations = """
        global using System;
        global using System.Numerics;
        global using Termwise;
        global using Termwise.Typed;
        global using static Inputs;

        [Size(3)] struct K : IDim;
        [Size(6)] struct Six : IDim;
        [Size(10)] struct M : IDim;
        [Size(20)] struct N : IDim;
        [Size(30)] struct P : IDim;
        [Size(10), Step(1, 2000)] struct X : IAxis<Meter>;
        [Size(5), Step(1, 1000)] struct Coarse : IAxis<Meter>;
        [Size(10), Step(200)] struct Waves : IAxis<Per<One, Meter>>;
        [Size(10), Step(1, 60)] struct T : IAxis<Second>;
        struct Speed : IUnit<Per<Meter, Second>>;

        static class Inputs
        {
            public static readonly Expr<Scalar, R> s = Expr<Scalar, R>.Variable("s");
            public static readonly Expr<Scalar, C> c = Expr<Scalar, C>.Variable("c");
            public static readonly Expr<Shape<M>, R> u = Expr<Shape<M>, R>.Variable("u");
            public static readonly Expr<Shape<N>, R> w = Expr<Shape<N>, R>.Variable("w");
            public static readonly Expr<Shape<M, M>, R> x = Expr<Shape<M, M>, R>.Variable("x");
            public static readonly Expr<Shape<N, M>, R> y = Expr<Shape<N, M>, R>.Variable("y");
            public static readonly Expr<Shape<M, M>, C> z = Expr<Shape<M, M>, C>.Variable("z");
            public static readonly Expr<Shape<N, P>, R> wide = Expr<Shape<N, P>, R>.Variable("wide");
            public static readonly Expr<Shape<K, N, M>, R> stack = Expr<Shape<K, N, M>, R>.Variable("stack");
            public static readonly Signal<Shape<X>, Meter, R> d = Signal<Shape<X>, Meter, R>.Variable("d");
            public static readonly Signal<Shape<X>, Second, R> t = Signal<Shape<X>, Second, R>.Parameter("t");
            public static readonly Signal<Shape<X>, Speed, R> v = Signal<Shape<X>, Speed, R>.Variable("v");
            public static readonly Signal<Shape<X, T>, Volt, R> film = Signal<Shape<X, T>, Volt, R>.Variable("film");
            public static readonly Signal<Scalar, Meter, R> l = Signal<Scalar, Meter, R>.Variable("l");
            public static readonly Signal<Scalar, Kilogram, R> mass = Signal<Scalar, Kilogram, R>.Parameter("mass");
            public static readonly Problem problem = Problem.Minimize(x.Sum() + u.Sum());
        }
        """;

    private static readonly CSharpCompilation Base = CSharpCompilation.Create(
        "Snippet",
        [CSharpSyntaxTree.ParseText(Declarations)],
        "Termwise MathNet.Numerics System.Private.CoreLib System.Runtime System.Runtime.Numerics".Split(' ')
            .Select(name => MetadataReference.CreateFromFile(Assembly.Load(name).Location)));

    private readonly CSharpCompilation compilation;
    private readonly string text;

    public Snippet(string marked)
    {
        text = marked.Replace("«", "").Replace("»", "");
        compilation = Base.AddSyntaxTrees(CSharpSyntaxTree.ParseText(text));
    }

    /// <summary>The errors of the compiler and the analyzer, each with the snippet marked at its place.</summary>
    public async Task<(string Id, string Marked, string Message)[]> Errors()
    {
        var all = await compilation.WithAnalyzers([new TypedModelAnalyzer()]).GetAllDiagnosticsAsync();
        return
        [
            .. all.Where(each => each.Severity == DiagnosticSeverity.Error || each.Id == "AD0001").Select(each => (
                each.Id,
                text.Insert(each.Location.SourceSpan.End, "»").Insert(each.Location.SourceSpan.Start, "«"),
                each.GetMessage(System.Globalization.CultureInfo.InvariantCulture))),
        ];
    }

    /// <summary>Runs it as if the analyzer were off.</summary>
    public object Run()
    {
        using var image = new MemoryStream();
        Assert.True(compilation.Emit(image).Success);
        Assembly.Load(image.ToArray())
            .EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
        return this;
    }
}
