using Termwise.Data.Matlab;
using Termwise.Data.NetCdf;

namespace Termwise.Data.Hdf5;

/// <summary>An HDF5 file as a tree of names, which may be one that MATLAB or netCDF wrote.</summary>
/// <param name="volume">The file.</param>
/// <param name="open">Opens a file that an external link leads to.</param>
internal sealed class Hdf5File(Volume volume, Func<string, Stream> open) : Container("dataset")
{
    private const int MaxListedObjects = 10_000;

    /// <summary>As in the HDF5 library.</summary>
    private const int MaxLinks = 16;

    private readonly Dictionary<string, Volume> volumes = new() { [volume.Location] = volume };

    public override List<string> Contents() =>
        [.. Walk(followsExternal: false, int.MaxValue).Where(entry => !entry.IsOpened).Select(entry => entry.Path)];

    /// <summary>What other files hold counts only if this one has nothing of its own.</summary>
    protected override List<string> Arrays() => Arrays(followsExternal: false) is [_, ..] own ? own : Arrays(true);

    protected override StoredArray? Find(string path, Request request)
    {
        var trail = new Trail(request.Origin.Files);
        var found = Resolve(volume.Root, path, trail);
        if (found is not null && NetCdf4.IsDimension(found))
        {
            found = Resolve(volume.Root, NetCdf4.HiddenPath(path), trail) ?? found;
        }

        return found switch
        {
            null => trail.Fault is null ? null : throw trail.Fault,
            _ when !IsArray(found) => NetCdf4.IsDimension(found) && request.Source.Selector is not null
                ? throw Conventions.BareDimension()
                : null,
            _ when Matlab73.Wrote(found) => Matlab73.Open(found, request),
            _ when NetCdf4.Wrote(found) => NetCdf4.Open(found, request),
            _ => new Dataset(found, request).Array,
        };
    }

    private static bool IsArray(ObjectHeader found) =>
        found.IsDataset ? !NetCdf4.IsDimension(found) : Matlab73.IsSparse(found);

    private List<string> Arrays(bool followsExternal) =>
    [
        .. Walk(followsExternal, MaxListedObjects)
            .Where(entry => entry.Target is { } target && IsArray(target))
            .Select(entry => NetCdf4.ShownPath(entry.Path)),
    ];

    /// <summary>Each name, outermost first, with its target and whether that is a group whose names follow.</summary>
    private IEnumerable<(string Path, ObjectHeader? Target, bool IsOpened)> Walk(bool followsExternal, int most)
    {
        var groups = new Queue<(string Path, ObjectHeader Group, int Depth)>([("", volume.Root, 0)]);
        var seen = new HashSet<ObjectHeader> { volume.Root };
        if (!volume.Root.IsGroup)
        {
            throw Volume.Damaged("its root is no group");
        }

        while (groups.TryDequeue(out var next))
        {
            foreach (var (name, link) in next.Group.Links.OrderBy(member => member.Key, StringComparer.Ordinal))
            {
                if (most-- == 0)
                {
                    yield break;
                }

                // MATLAB keeps the contents of cells and objects in groups such as #refs#.
                var target = Follow(next.Group, link, new(followsExternal ? [] : null));
                var isOpened = target is { IsGroup: true } && !Matlab73.IsSparse(target)
                    && name is not ['#', .., '#'] && next.Depth < Limits.Nesting && seen.Add(target);
                if (isOpened)
                {
                    groups.Enqueue(($"{next.Path}/{name}", target!, next.Depth + 1));
                }

                yield return ($"{next.Path}/{name}", target, isOpened);
            }
        }
    }

    private ObjectHeader? Resolve(ObjectHeader group, string path, Trail trail)
    {
        var found = path.StartsWith('/') ? group.Volume.Root : group;
        foreach (var name in path.Split('/').Where(name => name is not ("" or ".")))
        {
            found = found?.Links.GetValueOrDefault(name) is { } link ? Follow(found, link, trail) : null;
        }

        return found;
    }

    private ObjectHeader? Follow(ObjectHeader group, Link link, Trail trail)
    {
        if (link.Path is null)
        {
            return group.Volume.ObjectAt(link.Address);
        }

        var start = ++trail.Links > MaxLinks ? null
            : link.File is null ? group
            : Linked(group.Volume, link.File, trail);
        var target = start is null ? null : Resolve(start, link.Path, trail);
        var place = link.File is null ? link.Path : $"{link.File}:{link.Path}";
        trail.Fault = target is null ? new($"this is a link to {place}, which leads to nothing") : trail.Fault;
        return target;
    }

    /// <summary>The root of another file. One that has moved is looked for beside the file that names it.</summary>
    private ObjectHeader? Linked(Volume from, string name, Trail trail)
    {
        var folder = Path.GetDirectoryName(from.Location)!;
        var beside = Path.Combine(folder, Path.GetFileName(name));
        string[] places = [new FileReference(name, null, folder).Location, beside, name];
        if (trail.Files is null || Array.Find(places, File.Exists) is not { } place)
        {
            return null;
        }

        var location = Path.GetFullPath(place);
        trail.Files.Add(location);
        volumes[location] = volumes.GetValueOrDefault(location) ?? new(open(location), location);
        return volumes[location].Root;
    }

    /// <summary>The way along one path.</summary>
    /// <param name="Files">Collects the other files that it enters. With null it enters none.</param>
    private sealed record Trail(List<string>? Files)
    {
        public int Links { get; set; }

        public InvalidDataException? Fault { get; set; }
    }
}
