using System.Reflection;

namespace Termwise.Api.Tests;

public class PublicSurfaceTests
{
    private static readonly Assembly Library = typeof(Expr).Assembly;

    [Fact]
    public void No_type_of_FSharp_or_of_an_inner_project_shows()
    {
        var shown = Library.GetExportedTypes()
            .SelectMany(type =>
                type.GetMembers().OfType<MethodBase>().SelectMany(Signature).Concat(type.GetInterfaces()))
            .SelectMany(Parts)
            .Where(type => type.Assembly != Library)
            .Select(type => type.Assembly.GetName().Name!)
            .Distinct();
        Assert.All(shown, name => Assert.Matches(@"^(System|MathNet)\.", name));
    }

    private static IEnumerable<Type> Signature(MethodBase method) =>
        method.GetParameters().Select(each => each.ParameterType)
            .Append((method as MethodInfo)?.ReturnType ?? typeof(void));

    private static IEnumerable<Type> Parts(Type type) => [type, .. type.GenericTypeArguments.SelectMany(Parts)];
}
