using Termwise.Data.Hdf5;

namespace Termwise.Data.NetCdf;

/// <summary>netCDF's conventions in an HDF5 file.</summary>
internal static class NetCdf4
{
    /// <summary>Goes before the name of a variable that a dimension of another shape has too.</summary>
    private const string Hidden = "_nc4_non_coord_";

    private static readonly string[] Marks = ["_NCProperties", "_nc3_strict", "_Netcdf4Dimid", "_Netcdf4Coordinates"];

    /// <summary>Files from before 2016 have no mark at their root, but mostly have one on a dimension.</summary>
    public static bool Wrote(ObjectHeader dataset)
    {
        var root = dataset.Volume.Root;
        var members = root.Links.Values.Where(link => link.Path is null)
            .Select(link => root.Volume.ObjectAt(link.Address));
        var isNamedSo = Formats.OfExtension(dataset.Volume.Location) is Format.NetCdf;
        return IsMarked(root) || IsMarked(dataset)
            || (dataset.Attributes.ContainsKey("DIMENSION_LIST") && (isNamedSo || members.Any(IsMarked)));
    }

    public static bool IsDimension(ObjectHeader found) =>
        found.Attributes.GetValueOrDefault("NAME")?.Text is { } name
        && name.StartsWith("This is a netCDF dimension but not a netCDF variable", StringComparison.Ordinal);

    public static string HiddenPath(string path) => path.Insert(path.LastIndexOf('/') + 1, Hidden);

    public static string ShownPath(string path) => path.Replace("/" + Hidden, "/");

    public static StoredArray Open(ObjectHeader found, Request request)
    {
        var dataset = new Dataset(found, request);
        Note? Find(string name) =>
            found.Attributes.TryGetValue(name, out var note) ? new(note.Text, note.Numbers, note.Type.Element) : null;

        return new Conventions(dataset.Element, Find).Apply(dataset.Array, request);
    }

    private static bool IsMarked(ObjectHeader found) => Marks.Any(found.Attributes.ContainsKey) || IsDimension(found);
}
