using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>Where values and errors cross between the public API and the projects behind it.</summary>
internal static class Boundary
{
    /// <summary>Runs inner code, whose complaints about its input leave as the one public exception.</summary>
    public static T Guard<T>(Func<T> inner)
    {
        try
        {
            return inner();
        }
        catch (Exception error) when (error is IllFormedException or Data.DataException)
        {
            throw new TermwiseException(error.Message, error);
        }
        catch (TextException error)
        {
            throw new TermwiseException(error.Diagnostics, error);
        }
    }

    /// <summary>A complaint at its place in a model. What was built in C# has no place.</summary>
    public static TermwiseException Complain(this Place? place, string message) =>
        place is null ? new(message) : new([place.Error(message)]);

    public static string[] WarningsOf(IEnumerable<Journal> journals) =>
        [.. journals.SelectMany(journal => journal.Warnings).Distinct()];

    public static FSharpList<T> ToFSharpList<T>(this IEnumerable<T> items) => ListModule.OfSeq(items);

    public static FSharpFunc<T, TResult> Function<T, TResult>(Func<T, TResult> body) => FuncConvert.FromFunc(body);

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : struct => value is { } some ? FSharpOption<T>.Some(some) : null;
}
