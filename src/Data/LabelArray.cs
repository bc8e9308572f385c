namespace Termwise.Data;

/// <summary>A row-major array of names.</summary>
internal sealed record LabelArray(int[] Shape, string[] Texts)
{
    /// <summary>Numbers serve as names too, as the codes of sites do.</summary>
    public static LabelArray Of(DenseArray numbers) =>
        new(numbers.Shape, Array.ConvertAll(numbers.Conform(numbers.Shape, isComplex: false).Re, Spell));

    public static string Spell(double number) => (number + 0.0).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>A warning if some of these distinct labels may be one that was typed in two ways.</summary>
    public static IEnumerable<string> Lookalikes(string size, string[] labels) =>
        from alike in labels.GroupBy(Essence).Where(alike => alike.Count() > 1).Take(1)
        select $"the labels {Tables.Cells.Quote(alike.First())} and {Tables.Cells.Quote(alike.Last())} of '{size}' "
            + "look alike, but count as two";

    /// <summary>A label without its case, its spaces and a full stop at its end.</summary>
    private static string Essence(string label) =>
        string.Concat(label.Where(letter => !char.IsWhiteSpace(letter))).TrimEnd('.').ToUpperInvariant();
}
