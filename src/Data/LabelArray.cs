namespace Termwise.Data;

/// <summary>A row-major array of names.</summary>
internal sealed record LabelArray(int[] Shape, string[] Texts)
{
    /// <summary>Numbers serve as names too, as the codes of sites do.</summary>
    public static LabelArray Of(DenseArray numbers) =>
        new(numbers.Shape, Array.ConvertAll(numbers.Conform(numbers.Shape, isComplex: false).Re, Spell));

    public static string Spell(double number) => (number + 0.0).ToString("R", CultureInfo.InvariantCulture);
}
