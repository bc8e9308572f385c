using System.Text;

namespace Termwise.Data.Tests;

/// <summary>Short ways to read what a test has made, and the values that the scripts in Fixtures store.</summary>
internal static class Samples
{
    public static readonly double[] Ramp = [.. Enumerable.Range(0, 35).Select(index => 3.0 * index - 20)];

    public static readonly double[] Cube = [.. Enumerable.Range(0, 24).Select(index => (double)index)];

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static DenseArray Load(string reference, int[]? shape = null) =>
        Load(new Request(FileReference.Parse(reference, Fixture("")), shape));

    public static DenseArray Load(Request request)
    {
        using var reader = new ArrayReader();
        return reader.Read(request);
    }

    /// <summary>With a shape, the bytes are read as a real parameter's value.</summary>
    public static DenseArray Read(byte[] bytes, string reference, int[]? shape = null) =>
        Read(bytes, new Request(FileReference.Parse(reference), shape, shape is null ? null : new Symbol("p", false)));

    public static DenseArray Read(byte[] bytes, Request request)
    {
        using var reader = new ArrayReader(_ => new MemoryStream(bytes));
        return reader.Read(request);
    }

    public static DenseArray Table(string text, int[]? shape = null, string? column = null) =>
        Read(Encoding.UTF8.GetBytes(text), column is null ? "t.csv" : $"t.csv:{column}", shape);

    public static void Refused(Func<object> read, params string[] phrases)
    {
        var message = Assert.Throws<DataException>(read).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }

    public static void Same(DenseArray expected, DenseArray actual)
    {
        Assert.Equal(expected.Shape, actual.Shape);
        Assert.True(
            expected.Re.AsSpan().SequenceEqual(actual.Re), $"real parts: {string.Join(' ', actual.Re.Take(40))}");
        Assert.True(
            expected.Im.AsSpan().SequenceEqual(actual.Im), $"imaginary: {string.Join(' ', actual.Im.Take(40))}");
    }
}

/// <summary>A folder that lasts for one test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("termwise-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
