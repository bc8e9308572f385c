using Termwise.Data.Hdf5;
using Termwise.Data.NumPy;
using Termwise.Data.Pictures;
using Termwise.Data.Tables;

namespace Termwise.Data;

/// <summary>Writes arrays in the format that a file's extension names.</summary>
internal static class ArrayWriter
{
    /// <summary>Finds out, without writing, what would stop arrays of these names and shapes being written.</summary>
    public static void Check(FileReference target, IReadOnlyList<KeyValuePair<string, int[]>> arrays)
    {
        var format = FormatOf(target);
        if (target.Selector is { } name && arrays.Count > 1)
        {
            arrays = arrays.Any(array => array.Key == name.TrimStart('/'))
                ? []
                : throw new DataException(target.ToString(), $"there is no such array, only {Names(arrays)}");
        }

        var isSingle = format is Format.Npy or Format.Png;
        if (arrays.Count > 1 && (isSingle || (format is Format.Table && arrays.Any(array => array.Value.Length > 1))))
        {
            var room = isSingle ? "one array" : "one array, or several vectors";
            throw new DataException(
                target.Path,
                $"this format holds {room}, and there are {Names(arrays)}; write .h5 or .npz, "
                + $"or pick one, as in \"{target.Path}:{arrays[0].Key}\"");
        }

        AtomicFile.CheckWritable(target.Path);

        // Whoever names one array of a file expects the others to stay.
        var lost = target.Selector is null ? [] : ArrayReader.List(target);
        lost.Remove("/" + target.Selector?.TrimStart('/'));
        if (lost.Count > 0)
        {
            throw new DataException(
                target.ToString(), $"the whole file would be replaced, losing {Request.List(lost)}; write a new file");
        }
    }

    /// <summary>A name after the colon picks one of several arrays, and renames a single one.</summary>
    public static void Write(FileReference target, IReadOnlyList<NamedArray> arrays)
    {
        Check(target, [.. arrays.Select(named => KeyValuePair.Create(named.Name, named.Array.Shape))]);
        if (arrays.Count == 0)
        {
            throw new DataException(target.Path, "there is no array to write");
        }

        if (target.Selector?.TrimStart('/') is { } name)
        {
            arrays = [arrays.Count == 1 ? arrays[0] with { Name = name } : arrays.First(named => named.Name == name)];
        }

        var names = new HashSet<string>();
        if (arrays.FirstOrDefault(named => !IsName(named.Name) || !names.Add(named.Name)) is { } misnamed)
        {
            throw new DataException(target.Path, $"'{misnamed.Name}' cannot name an array, or names two");
        }

        AtomicFile.Write(target.Path, FormatOf(target) switch
        {
            Format.Hdf5 => stream => Hdf5Library.Write(stream, arrays),
            Format.Npy => stream => NpyFile.Write(stream, arrays[0].Array),
            Format.Npz => stream => NpzFile.Write(stream, arrays),
            Format.Png => stream => PngWriter.Write(stream, Picture.Of(arrays[0].Array)),
            _ => stream => TableWriter.Write(stream, arrays, Formats.SeparatorOf(target.Path)),
        });
    }

    private static Format FormatOf(FileReference target) =>
        Formats.OfExtension(target.Path) is { } format && !Formats.IsMatlab(target.Path)
            ? format
            : throw new DataException(target.Path, "the name must end in .h5, .npy, .npz, .csv or .png");

    private static bool IsName(string name) => name.Split('/').All(part => part is not ("" or "." or ".."));

    private static string Names(IEnumerable<KeyValuePair<string, int[]>> arrays) =>
        Request.List([.. arrays.Select(array => array.Key)]);
}
