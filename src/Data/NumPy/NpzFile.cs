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

    protected override List<string> Arrays() => zip.Names.FindAll(IsArray).ConvertAll(PathOf);

    protected override StoredArray? Find(string path, Request request) =>
        (zip.Open(path[1..] + Extension) ?? zip.Open(path[1..])) is { } entry
            ? NpyFile.Open(entry).Then((_, _) => entry.Finish())
            : null;

    private static bool IsArray(string name) => name.EndsWith(Extension, StringComparison.Ordinal);

    private static string PathOf(string name) => "/" + (IsArray(name) ? name[..^Extension.Length] : name);
}
