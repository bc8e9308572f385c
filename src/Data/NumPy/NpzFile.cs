using System.IO.Compression;

namespace Termwise.Data.NumPy;

/// <summary>A zip archive of .npy files.</summary>
internal sealed class NpzFile(Zip zip) : Container("array")
{
    private const string Extension = ".npy";

    public static void Write(Stream stream, IEnumerable<NamedArray> arrays)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (name, array) in arrays)
        {
            using var content = archive.CreateEntry(name + Extension, CompressionLevel.NoCompression).Open();
            NpyFile.Write(content, array);
        }
    }

    public override List<string> Contents() => zip.Names.ConvertAll(PathOf);

    /// <summary>With no name, SciPy's file is its matrix, unless the symbol has the name of an array.</summary>
    protected override (StoredArray Array, string? Subscripts) Locate(Request request)
    {
        var (names, (name, subscripts)) = (Arrays(), Slice.Split(request.Source.Selector ?? ""));
        var meansMember = request.Symbol is { IsSparse: false } symbol && names.Contains("/" + symbol.Name);
        if (name != "" || meansMember || !SciPyMatrix.IsIn(names))
        {
            return base.Locate(request);
        }

        request.Origin.Taken = subscripts is null ? null : [];
        return (new SciPyMatrix(member => Find("/" + member, request), request).Open(), subscripts);
    }

    protected override List<string> Arrays() => zip.Names.FindAll(IsArray).ConvertAll(PathOf);

    protected override StoredArray? Find(string path, Request request) =>
        (zip.Open(path[1..] + Extension) ?? zip.Open(path[1..])) is { } entry
            ? NpyFile.Open(entry).Verified(entry.Finish)
            : null;

    private static bool IsArray(string name) => name.EndsWith(Extension, StringComparison.Ordinal);

    private static string PathOf(string name) => "/" + (IsArray(name) ? name[..^Extension.Length] : name);
}
