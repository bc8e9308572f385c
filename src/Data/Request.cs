namespace Termwise.Data;

/// <summary>What the caller wants from a file.</summary>
/// <param name="Source">The file, and the array or column in it.</param>
/// <param name="Shape">The shape that the data must have, if that is known. Some lengths may be open.</param>
/// <param name="Symbol">The variable or parameter that the data is for, if any.</param>
internal sealed record Request(FileReference Source, int[]? Shape = null, Symbol? Symbol = null)
{
    private const int ListedNames = 40;

    /// <summary>Filled in as the request is answered.</summary>
    public Origin Origin { get; } = new();

    /// <summary>Whether the number of elements is known before the file is read.</summary>
    public bool IsSized => Shape is not null && !Shape.Contains(Shapes.Open);

    /// <summary>The shape that a header claims, refused before any allocation unless it is the one wanted.</summary>
    public int[] Admit(long[] claimed)
    {
        var found = Shapes.Admit(claimed);
        _ = ShapeFor(found);
        return found;
    }

    /// <summary>The shape that is wanted, with its open lengths taken from that of the data.</summary>
    public int[] ShapeFor(int[] found) => Shape is null ? found : Shapes.Require(found, Shape);

    public DenseArray Shaped(DenseArray array) => array with { Shape = ShapeFor(array.Shape) };

    public void Warn(string warning) => Origin.Warnings.Add($"{Source}: {warning}");

    public static InvalidDataException Missing(IReadOnlyList<string> names, string noun) =>
        new($"there is no such {noun}; the file holds {(names.Count == 0 ? "none" : List(names))}");

    public static string List(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(ListedNames)) + (names.Count > ListedNames ? " and more" : "");
}

/// <summary>A variable or a parameter, as far as its data is concerned.</summary>
internal sealed record Symbol(string? Name, bool IsComplex, bool IsSparse = false);
