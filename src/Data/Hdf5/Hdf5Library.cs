using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;
using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>The one file that knows PureHDF, which parses a file's structure and writes ours.</summary>
/// <remarks>
/// We decode the bytes of a dataset ourselves. PureHDF 2.2 converts no types, reads the mask of skipped filters one bit
/// off (h5py's LZF sets it on any noisy chunk), and keeps a type's byte order and a chunk's address internal. Those
/// are read by reflection, so its version is pinned.
/// </remarks>
internal sealed class Hdf5Library(Stream stream, string folder) : IDisposable
{
    private const BindingFlags Members =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private const int MaxListedObjects = 10_000;
    private const int MaxElementBytes = 1024;

    /// <summary>
    /// Past this many chunks an extensible array has pages, which PureHDF looks for in the wrong place.
    /// </summary>
    private const ulong UnpagedChunks = 131_060;

    private readonly NativeFile file = Guard(() => H5File.Open(new WatchedStream(stream), leaveOpen: true));
    private readonly H5LinkAccess links = new(folder);

    public static void Write(Stream stream, IEnumerable<NamedArray> arrays)
    {
        var root = new H5File();
        foreach (var (name, array) in arrays)
        {
            H5Group group = root;
            var parts = name.Split('/');
            foreach (var part in parts[..^1])
            {
                group.TryAdd(part, new H5Group());
                group = group[part] as H5Group ?? throw new IOException($"'{part}' names an array and a group");
            }

            var content = array.IsComplex
                ? Dataset([.. array.Re.Zip(array.Im, (re, im) => new Pair(re, im))], array.Shape)
                : Dataset(array.Re, array.Shape);
            if (!group.TryAdd(parts[^1], content))
            {
                throw new IOException($"'{name}' names an array and a group");
            }
        }

        root.Write(stream, new H5WriteOptions(
            PreferCompactDatasetLayout: false, FieldNameMapper: field => field.Name.ToLowerInvariant()));
    }

    public static ArraySegment<byte> UndoScaleOffset(ArraySegment<byte> bytes, uint[] parameters, int size) =>
        Guard(() => new ScaleOffsetFilter().Filter(new(H5FilterFlags.Decompress, parameters, size, bytes)).ToArray());

    /// <summary>The paths of the datasets, outermost first.</summary>
    public List<string> ListDatasets() => Guard(() =>
    {
        var (paths, seen) = (new List<string>(), 0);
        var groups = new Queue<(string Path, NativeGroup Group, int Depth)>([("", file, 0)]);
        while (seen < MaxListedObjects && groups.TryDequeue(out var next))
        {
            foreach (var child in next.Group.Children(links).Take(MaxListedObjects))
            {
                seen++;
                if (!ReferenceEquals(Optional(child, "Context"), Property(file, "Context")))
                {
                    // What an external link leads to comes under its name in the other file.
                    continue;
                }

                // MATLAB keeps the contents of cells and objects in groups such as #refs#.
                if (child is NativeGroup group && next.Depth < Limits.Nesting && child.Name is not ['#', .., '#'])
                {
                    groups.Enqueue(($"{next.Path}/{child.Name}", group, next.Depth + 1));
                }
                else if (child is NativeDataset)
                {
                    paths.Add($"{next.Path}/{child.Name}");
                }
            }
        }

        return paths;
    });

    /// <summary>The dataset at a path, or null if nothing or a group is there.</summary>
    public Hdf5Dataset? Find(string path) =>
        Guard(() => (file.LinkExists(path, links) ? file.Get(path, links) : null) switch
    {
        NativeDataset dataset => Describe(dataset),
        IH5UnresolvedLink => throw new InvalidDataException("this is a link to a dataset or a file that is not there"),
        NativeGroup group when group.AttributeExists("MATLAB_sparse") =>
            throw new InvalidDataException("this is a sparse matrix; save it with full()"),
        _ => null,
    });

    public void Dispose() => file.Dispose();

    private static object Dataset<T>(T[] values, int[] shape)
        where T : unmanaged =>
        shape.Length == 0
            ? new H5Dataset<T>(values[0])
            : new H5Dataset<T[]>(values, fileDims: Array.ConvertAll(shape, length => (ulong)length));

    private static Hdf5Dataset Describe(NativeDataset dataset)
    {
        var matlabClass = dataset.AttributeExists("MATLAB_class")
            ? dataset.Attribute("MATLAB_class").Read<string>()
            : null;
        if (dataset.Space.Type == H5DataspaceType.Null
            || (matlabClass is not null && dataset.AttributeExists("MATLAB_empty")))
        {
            throw new InvalidDataException("the dataset is empty");
        }

        var element = ElementOf(dataset.Type);
        var fill = dataset.FillValue.Value is { } value && value.Length == element.Size
            ? value
            : new byte[element.Size];
        return new(Lengths(dataset.Space.Dimensions), element, matlabClass, fill, StorageOf(dataset));
    }

    private static long[] Lengths(ulong[] lengths)
    {
        var result = new long[lengths.Length];
        for (var axis = 0; axis < result.Length; axis++)
        {
            result[axis] = (long)Math.Min(lengths[axis], long.MaxValue);
        }

        return result;
    }

    private static ElementType ElementOf(IH5DataType type)
    {
        if (type.Class != H5DataTypeClass.Compound)
        {
            return new(type.Size, new(NumberOf(type)));
        }

        var members = type.Compound.Members;
        Part? Member(params string[] names) =>
            members.FirstOrDefault(member => names.Contains(member.Name, StringComparer.OrdinalIgnoreCase)) is { } found
                ? new(NumberOf(found.Type), found.Offset)
                : null;

        return members.Length == 2 && type.Size is > 0 and <= MaxElementBytes
            && members.All(member => member.Offset >= 0 && (long)member.Offset + member.Type.Size <= type.Size)
            && Member("r", "re", "real") is { } real && Member("i", "im", "imag", "imaginary") is { } imaginary
            ? new(type.Size, real, imaginary)
            : throw new InvalidDataException(
                $"the dataset holds records of {Request.List([.. members.Select(member => member.Name)])}, "
                + "and a complex number has the members r and i, re and im, or real and imag");
    }

    private static NumberType NumberOf(IH5DataType type)
    {
        if (type.Class == H5DataTypeClass.Enumerated && type.Enumeration.BaseType.Size == type.Size)
        {
            return NumberOf(type.Enumeration.BaseType);
        }

        if (type.Class is not (H5DataTypeClass.FixedPoint or H5DataTypeClass.BitField or H5DataTypeClass.FloatingPoint))
        {
            var content = type.Class switch
            {
                H5DataTypeClass.String or H5DataTypeClass.VariableLength => "text or lists of varying length",
                H5DataTypeClass.Reference => "references, as a MATLAB cell array does",
                _ => $"elements of the class {type.Class}",
            };
            throw new InvalidDataException($"the dataset holds {content}, not numbers");
        }

        var message = Field(type, "_dataType");
        var (flags, layout) = (Property(message, "BitField"), ((object[])Property(message, "Properties"))[0]);
        var order = Integer(flags, "ByteOrder");
        var (first, count) = (Integer(layout, "BitOffset"), Integer(layout, "BitPrecision"));
        var unknown = new InvalidDataException($"the dataset holds {type.Size}-byte numbers of an unknown layout");
        if (order > 1 || type.Size is < 1 or > NumberType.MaxSize || count < 1 || first + count > 8 * type.Size)
        {
            throw unknown;
        }

        if (type.Class != H5DataTypeClass.FloatingPoint)
        {
            var isSigned = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
            return new IntegerType(type.Size, order == 1, isSigned, first, count);
        }

        var fields = new FloatFields(
            Integer(flags, "SignLocation"),
            Integer(layout, "ExponentLocation"),
            Integer(layout, "ExponentSize"),
            Integer(layout, "MantissaLocation"),
            Integer(layout, "MantissaSize"),
            Integer(layout, "ExponentBias"),
            HidesOne: Integer(flags, "MantissaNormalization") == 2);
        return fields is { ExponentCount: > 0 and < 31, MantissaCount: > 0 }
            && fields.ExponentCount + fields.MantissaCount < count
            ? new FloatType(type.Size, order == 1, fields)
            : throw unknown;
    }

    private static Storage StorageOf(NativeDataset dataset)
    {
        var kind = dataset.Layout.Class;
        if (kind == H5DataLayoutClass.VirtualStorage || Optional(dataset, "InternalExternalFileList") is not null)
        {
            throw new InvalidDataException(
                "the dataset is virtual or stored in other files; copy its values into an ordinary dataset");
        }

        if (kind == H5DataLayoutClass.Compact)
        {
            var bytes = new MemoryStream(dataset.Read<byte[]>());
            return new Contiguous(bytes.Length, bytes.ReadExactly);
        }

        var context = Property(dataset, "Context");
        var layout = Property(dataset, "InternalDataLayout");
        var description = Optional(layout, "Properties") ?? layout;
        var source = new Source(context);
        var address = (ulong)Property(description, "Address");
        return source.IsUndefined(address) ? new Unwritten()
            : kind == H5DataLayoutClass.Contiguous ? new Contiguous(source.Seek(address), source.Read)
            : ChunksOf(dataset, context, description, source);
    }

    private static Chunked ChunksOf(NativeDataset dataset, object context, object description, Source source)
    {
        static Type Internal(string name) => typeof(H5File).Assembly.GetType($"PureHDF.VOL.Native.{name}", true)!;

        // PureHDF goes wrong on a dataset that may grow, so it is shown one that may not, and we number the chunks.
        var limits = (ulong[])Property(Property(dataset, "InternalDataspace"), "MaxDimensions");
        ulong[] greatest = [.. limits];
        dataset.Space.Dimensions.CopyTo(limits, 0);

        string[] parts = ["Dataspace", "DataType", "DataLayout", "FillValue", "FilterPipeline", "ExternalFileList"];
        var info = Activator.CreateInstance(
            Internal("DatasetInfo"), Array.ConvertAll(parts, part => Optional(dataset, "Internal" + part)));
        var index = Internal("H5D_Chunk").GetMethod("Create", Members)!
            .Invoke(null, [context, null, info, default(H5DatasetAccess), default(H5DatasetCreation)])!;
        Method<Action>(index, "Initialize")();
        var locate = index.GetType().GetMethod("GetReadChunkInfo", Members)!;
        var filters = Optional(dataset, "InternalFilterPipeline") is { } pipeline
            ? ((Array)Property(pipeline, "FilterDescriptions")).Cast<object>().Select(FilterOf).ToArray()
            : [];
        var shape = dataset.Layout.Chunks;
        var filtersEdges = Optional(description, "Flags") is not Enum flags || (Convert.ToInt32(flags, null) & 1) == 0;
        var isExtensible = index.GetType().Name is "H5D_Chunk4_ExtensibleArray";
        var isArray = isExtensible || index.GetType().Name is "H5D_Chunk4_FixedArray" or "H5D_Chunk4_Implicit";
        var strides = ChunkStrides(isArray ? greatest : dataset.Space.Dimensions, shape);
        return new(Lengths(shape), filters, filtersEdges, place => Guard(() =>
        {
            var number = place.Zip(strides).Aggregate(0UL, (sum, axis) => sum + (ulong)axis.First * axis.Second);
            if (isExtensible && number >= UnpagedChunks)
            {
                throw new InvalidDataException(
                    $"the limit for a dataset with one unlimited axis is {UnpagedChunks} chunks; store larger ones");
            }

            var chunk = locate.Invoke(index, [number])!;
            var address = (ulong)Property(chunk, "Address");
            if (source.IsUndefined(address))
            {
                return null;
            }

            var size = (ulong)(filters.Length > 0 ? Property(chunk, "Size") : Property(index, "ChunkByteSize"));
            var bytes = size <= (ulong)source.Seek(address) ? new byte[size] : throw new EndOfStreamException();
            source.Read(bytes);
            return new Chunk(bytes, (uint)Property(chunk, "FilterMask"));
        }));
    }

    /// <summary>Chunks are numbered row by row over a shape, and an unlimited axis is the slowest.</summary>
    private static ulong[] ChunkStrides(ulong[] shape, ulong[] chunkShape)
    {
        var (strides, stride) = (new ulong[shape.Length], 1UL);
        var axes = Enumerable.Range(0, shape.Length).Reverse();
        foreach (var axis in axes.OrderBy(axis => shape[axis] == H5Constants.Unlimited))
        {
            strides[axis] = stride;
            stride *= (shape[axis] - 1) / chunkShape[axis] + 1;
        }

        return strides;
    }

    private static Filter FilterOf(object filter) =>
        new(Integer(filter, "Identifier"), (string)Property(filter, "Name"), (uint[])Property(filter, "ClientData"));

    /// <summary>PureHDF reports a broken file with exceptions of every type.</summary>
    private static T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is not (InvalidDataException or EndOfStreamException))
        {
            var cause = error.GetBaseException();
            throw cause as EndOfStreamException ?? (Exception)new InvalidDataException(
                $"the file is damaged, or uses a part of HDF5 that cannot be read ({cause.Message.TrimEnd('.')})",
                error);
        }
    }

    private static object Field(object owner, string name) => owner.GetType().GetField(name, Members)!.GetValue(owner)!;

    /// <summary>
    /// Reads the field behind a property, since invoking a getter twice has the runtime compile a stub.
    /// </summary>
    private static object? Optional(object owner, string name)
    {
        for (var type = owner.GetType(); type is not null; type = type.BaseType)
        {
            if (type.GetField($"<{name}>k__BackingField", Members) is { } field)
            {
                return field.GetValue(owner);
            }
        }

        return null;
    }

    private static object Property(object owner, string name) =>
        Optional(owner, name) ?? throw new MissingMemberException(owner.GetType().Name, name);

    private static int Integer(object owner, string name) => Convert.ToInt32(Property(owner, name), null);

    private static T Method<T>(object owner, string name)
        where T : Delegate =>
        owner.GetType().GetMethod(name, Members)!.CreateDelegate<T>(owner);

    /// <summary>A complex number as h5py stores it, once the names are in lower case.</summary>
    private readonly struct Pair(double re, double im)
    {
        public readonly double R = re;
        public readonly double I = im;
    }

    /// <summary>The bytes of the file that holds a dataset, which an external link may have led to.</summary>
    private sealed class Source(object context)
    {
        private readonly object driver = Property(context, "Driver");

        public Func<ulong, bool> IsUndefined { get; } =
            Method<Func<ulong, bool>>(Property(context, "Superblock"), "IsUndefinedAddress");

        public Action<Span<byte>> Read => field ??= Method<Action<Span<byte>>>(driver, "ReadDataset");

        private Action<long, SeekOrigin> Move => field ??= Method<Action<long, SeekOrigin>>(driver, "Seek");

        private Func<long> Length => field ??= Method<Func<long>>(driver, "get_Length");

        /// <summary>Moves to an address, and gives the number of bytes from there to the end.</summary>
        public long Seek(ulong address)
        {
            var position = checked((long)(address + (ulong)Property(driver, "BaseAddress")));
            Move(position, SeekOrigin.Begin);
            return Math.Max(0, Length() - position);
        }
    }

    /// <summary>
    /// Ends the recursion or the loop in which links or blocks that point at each other would trap PureHDF.
    /// </summary>
    private sealed class WatchedStream(Stream inner) : ForwardingStream(inner)
    {
        private long allowance = (1 << 24) + 256 * inner.Length;

        public override int Read(Span<byte> buffer)
        {
            allowance -= buffer.Length;
            return allowance >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack()
                ? base.Read(buffer)
                : throw new InvalidDataException("the file is damaged: its links or blocks form a loop");
        }
    }
}
