namespace Termwise.Data;

/// <summary>What the caller wants from a file.</summary>
/// <param name="Source">The file, and the array or column in it.</param>
/// <param name="Shape">The shape that the data must have, if that is known.</param>
/// <param name="Symbol">The variable or parameter that the data is for, if any.</param>
internal sealed record Request(FileReference Source, int[]? Shape = null, Symbol? Symbol = null)
{
    private const int ListedNames = 40;

    /// <summary>The shape that a header claims, refused before any allocation unless it is the one wanted.</summary>
    public int[] Admit(long[] claimed)
    {
        var found = Shapes.Admit(claimed);
        return Shape is null || Shapes.Fits(found, Shape)
            ? found
            : throw new InvalidDataException(Shapes.Mismatch(found, Shape));
    }

    /// <summary>Which of a container's arrays is meant when none is named: the symbol's, or the only one.</summary>
    public string Choose(IReadOnlyList<string> names, string noun)
    {
        if (Symbol is not null && names.Contains("/" + Symbol.Name))
        {
            return "/" + Symbol.Name;
        }

        return names.Count switch
        {
            0 => throw new InvalidDataException($"the file holds no {noun}"),
            1 => names[0],
            _ => throw new InvalidDataException(
                $"say which {noun} to read, as in \"{Source.Path}:{names[0]}\"; the file holds {List(names)}"),
        };
    }

    public static InvalidDataException Missing(IReadOnlyList<string> names, string noun) =>
        new($"there is no such {noun}; the file holds {(names.Count == 0 ? "none" : List(names))}");

    public static string List(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(ListedNames)) + (names.Count > ListedNames ? " and more" : "");
}

/// <summary>A variable or a parameter, as far as its data is concerned.</summary>
internal sealed record Symbol(string? Name, bool IsComplex);
