using Termwise.Data.Binary;

namespace Termwise.Data.Matlab;

/// <summary>A MAT-file of versions 5 to 7, which is what <c>save</c> writes unless it is told otherwise.</summary>
internal sealed class MatlabFile : Container
{
    public const int HeaderSize = 128;

    private readonly Stream stream;
    private readonly bool isBigEndian;
    private readonly Dictionary<string, long> positions = [];

    public MatlabFile(Stream stream)
        : base("variable")
    {
        (this.stream, isBigEndian) = (stream, stream.ReadBytes(HeaderSize)[^1] == 'I');
        for (long position = HeaderSize; position < stream.Length;)
        {
            using var stored = new Stored(this, position);

            // The variable with no name is the workspace of the objects.
            if (stored.Variable.Name != "")
            {
                positions[stored.Variable.Name] = position;
            }

            position = stored.End;
        }
    }

    /// <summary>The header ends with the version and two letters that show the byte order.</summary>
    public static bool Begins(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderSize
        && start[(HeaderSize - 4)..HeaderSize] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static InvalidDataException Damaged() => new("the MATLAB file is damaged");

    public override List<string> Contents()
    {
        var paths = new List<string>();
        foreach (var (name, position) in positions)
        {
            using var stored = new Stored(this, position);
            List(stored.Variable, "/" + name, 0, paths);
        }

        return paths;
    }

    protected override StoredArray? Find(string path, Request request)
    {
        var names = path[1..].Split('/', '.');
        if (names.Length > Limits.Nesting + 1 || !positions.TryGetValue(names[0], out var position))
        {
            return null;
        }

        var stored = new Stored(this, position);
        var found = stored.Variable;
        foreach (var name in names[1..])
        {
            found = found is { HasFields: true }
                ? found.Fields().FirstOrDefault(field => field.Name == name).Value
                : null;
        }

        return found is null or { HasFields: true } ? null : found.Open(request).Verified(stored.Verify);
    }

    private static void List(Variable variable, string path, int depth, List<string> paths)
    {
        if (!variable.HasFields || depth == Limits.Nesting)
        {
            paths.Add(path);
            return;
        }

        foreach (var (name, field) in variable.Fields())
        {
            List(field, $"{path}/{name}", depth + 1, paths);
        }
    }

    /// <summary>A variable at the top of the file, which may be compressed.</summary>
    private sealed class Stored : IDisposable
    {
        private readonly Zlib? zlib;

        public Stored(MatlabFile file, long position)
        {
            file.stream.Position = position;
            var element = new Elements(file.stream, file.isBigEndian).Next();
            var size = element.Content.Length;
            End = file.stream.Position + size + (element.Type == Elements.Compressed ? 0 : -size & 7);
            if (element.Type == Elements.Compressed)
            {
                zlib = new(element.Content, size);
                element = new Elements(zlib, file.isBigEndian).Next();
            }

            Variable = Limits.CanExpand(size, element.Content.Length)
                ? new(element, file.isBigEndian)
                : throw new InvalidDataException(
                    $"a variable claims {element.Content.Length} bytes, more than the file can hold");
        }

        public Variable Variable { get; }

        public long End { get; }

        public void Verify()
        {
            zlib?.CopyTo(Stream.Null);
            Dispose();
        }

        public void Dispose() => zlib?.Dispose();
    }
}
