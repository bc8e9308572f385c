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
        catch (Exception error) when (Translate(error) is { } complaint)
        {
            throw complaint;
        }
    }

    /// <summary>The same for long work, which the token interrupts.</summary>
    public static T Guard<T>(Func<T> inner, CancellationToken cancellation)
    {
        try
        {
            return Guard(() => Interruption.During(() => cancellation.IsCancellationRequested, inner));
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    /// <inheritdoc cref="Guard{T}(Func{T})"/>
    public static void Guard(Action inner) => Guard(() =>
    {
        inner();
        return true;
    });

    /// <summary>The public form of an inner project's complaint about its input, or null for any other error.</summary>
    public static TermwiseException? Translate(Exception error) => error switch
    {
        TextException text => new(text.Diagnostics, error),
        IllFormedException or Data.DataException or Solvers.SolverException or Export.ExportException =>
            new(error.Message, error),
        _ => null,
    };

    public static Dictionary<string, NdArray> ToArrays(this IReadOnlyDictionary<string, Tensor> tensors) =>
        tensors.ToDictionary(each => each.Key, each => NdArray.FromTensor(each.Value));

    public static FSharpList<T> ToFSharpList<T>(this IEnumerable<T> items) => ListModule.OfSeq(items);

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : struct => value is { } some ? FSharpOption<T>.Some(some) : null;
}
