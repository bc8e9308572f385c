namespace Termwise.Data;

/// <summary>What the caller wants from a file.</summary>
/// <param name="Source">The file, and the array or column in it.</param>
/// <param name="Shape">The shape that the data must have, if that is known.</param>
/// <param name="Symbol">The variable or parameter that the data is for, if any.</param>
internal sealed record Request(FileReference Source, int[]? Shape = null, Symbol? Symbol = null)
{
    private const int ListedNames = 40;

    /// <summary>Filled in as the request is answered.</summary>
    public Origin Origin { get; } = new();

    /// <summary>The shape that a header claims, refused before any allocation unless it is the one wanted.</summary>
    public int[] Admit(long[] claimed)
    {
        var found = Shapes.Admit(claimed);
        return Shape is null || Shapes.Fits(found, Shape)
            ? found
            : throw new InvalidDataException(Shapes.Mismatch(found, Shape));
    }

    public void Warn(string warning) => Origin.Warnings.Add($"{Source}: {warning}");

    public static InvalidDataException Missing(IReadOnlyList<string> names, string noun) =>
        new($"there is no such {noun}; the file holds {(names.Count == 0 ? "none" : List(names))}");

    public static string List(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(ListedNames)) + (names.Count > ListedNames ? " and more" : "");
}

/// <summary>A variable or a parameter, as far as its data is concerned.</summary>
internal sealed record Symbol(string? Name, bool IsComplex);
