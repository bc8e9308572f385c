using Termwise.Data.Hdf5;
using Termwise.Data.Matlab;
using Termwise.Data.NumPy;
using Termwise.Data.Pictures;
using Termwise.Data.Scans;
using Termwise.Data.Tables;

namespace Termwise.Data;

/// <summary>What is known of an array before its values are.</summary>
internal sealed record Outline(string Name, int[] Shape, bool IsComplex = false);

/// <summary>Writes arrays in the format that a file's extension names.</summary>
internal static class ArrayWriter
{
    /// <summary>Finds out, without writing, what would stop such arrays being written.</summary>
    public static void Check(FileReference target, IReadOnlyList<Outline> arrays)
    {
        var format = FormatOf(target);
        if (target.Selector?.TrimStart('/') is { } name && arrays.Count > 0)
        {
            var picked = arrays.Count == 1 ? arrays[0] : arrays.FirstOrDefault(array => array.Name == name)
                ?? throw new DataException(target.ToString(), $"there is no such array, only {Names(arrays)}");
            arrays = [picked with { Name = name }];
        }

        var isSingle = format is Format.Npy or Format.Png or Format.Nifti or Format.Bart;
        if (arrays.Count > 1 && (isSingle || (format is Format.Table && arrays.Any(array => array.Shape.Length > 1))))
        {
            var room = isSingle ? "one array" : "one array, or several vectors";
            throw new DataException(
                target.Path,
                $"this format holds {room}, and there are {Names(arrays)}; write .h5 or .npz, "
                + $"or pick one, as in \"{target.Path}:{arrays[0].Name}\"");
        }

        var names = new HashSet<string>();
        foreach (var array in arrays)
        {
            var objection =
                !IsName(array.Name) || !names.Add(array.Name) ? $"'{array.Name}' cannot name an array, or names two"
                : format is Format.Matlab && MatlabWriter.Objection(array) is { } matlab ? $"{matlab}; write .h5"
                : format is Format.Nifti ? Nifti.Objection(array)
                : null;
            if (objection is not null)
            {
                throw new DataException(target.Path, objection);
            }
        }

        Array.ForEach(FilesOf(target.Path), AtomicFile.CheckWritable);
        Overwriting.SpareOtherArrays(target);
    }

    /// <summary>A name after the colon picks one of several arrays, and renames a single one.</summary>
    public static void Write(FileReference target, IReadOnlyList<NamedArray> arrays)
    {
        Check(target, [.. arrays.Select(named => new Outline(named.Name, named.Array.Shape, named.Array.IsComplex))]);
        if (arrays.Count == 0)
        {
            throw new DataException(target.Path, "there is no array to write");
        }

        if (target.Selector?.TrimStart('/') is { } name)
        {
            arrays = [arrays.Count == 1 ? arrays[0] with { Name = name } : arrays.First(named => named.Name == name)];
        }

        Action<Stream> write = FormatOf(target) switch
        {
            Format.Hdf5 => stream => Hdf5Writer.Write(stream, arrays),
            Format.Matlab => stream => MatlabWriter.Write(stream, arrays),
            Format.Npy => stream => NpyFile.Write(stream, arrays[0].Array),
            Format.Npz => stream => NpzFile.Write(stream, arrays),
            Format.Png => stream => PngWriter.Write(stream, Picture.Of(arrays[0].Array)),
            Format.Nifti => stream => Nifti.Write(stream, arrays[0].Array),
            Format.Bart => stream => Bart.Write(stream, arrays[0].Array, target.Path),
            _ => stream => TableWriter.Write(stream, arrays, Formats.SeparatorOf(target.Path)),
        };
        AtomicFile.Write(target.Path, Formats.IsGzipped(target.Path) ? stream => Gzip.Write(stream, write) : write);
    }

    /// <summary>The files that writing to a path replaces.</summary>
    public static string[] FilesOf(string path) =>
        Formats.OfExtension(path) is Format.Bart ? [path, Bart.HeaderOf(path)] : [path];

    private static Format FormatOf(FileReference target) => Formats.OfExtension(target.Path) switch
    {
        (Format.Nifti or Format.Table) and { } format => format,
        (Format.Hdf5 or Format.Matlab or Format.Npy or Format.Npz or Format.Png or Format.Bart) and { } format
            when !Formats.IsGzipped(target.Path) => format,
        _ => throw new DataException(
            target.Path, "the name must end in .h5, .mat, .npy, .npz, .csv, .nii, .nii.gz, .cfl or .png"),
    };

    private static bool IsName(string name) =>
        !name.Contains('\0') && name.Split('/').All(part => part is not ("" or "." or ".."));

    private static string Names(IEnumerable<Outline> arrays) => Request.List([.. arrays.Select(array => array.Name)]);
}
