namespace Termwise.Data;

/// <summary>A file of named arrays.</summary>
/// <param name="noun">What the format calls an array.</param>
internal abstract class Container(string noun) : ArrayFile
{
    protected override (StoredArray Array, string? Subscripts) Locate(Request request)
    {
        // An array whose own name ends in brackets goes before a slice.
        var selector = request.Source.Selector ?? "";
        var (name, subscripts) = Slice.Split(selector);
        return subscripts is not null && Take(selector, request) is { } exact
            ? (exact, null)
            : (Choose(name, request, subscripts), subscripts);
    }

    /// <summary>The paths of the arrays, among which a user may choose.</summary>
    protected virtual List<string> Arrays() => Contents();

    /// <summary>The array at a path that begins with a slash, or null if there is none.</summary>
    protected abstract StoredArray? Find(string path, Request request);

    /// <summary>With no name, the array that is meant is the symbol's, or the only one.</summary>
    private StoredArray Choose(string name, Request request, string? subscripts)
    {
        StoredArray? Named(string path) => subscripts is null ? Take(path, request) : Find(PathOf(path), request);

        request.Origin.Taken = [];
        if ((name == "" ? request.Symbol?.Name : name) is { } wanted && Named(wanted) is { } array)
        {
            return array;
        }

        var names = Arrays();
        return names switch
        {
            _ when name != "" => throw Request.Missing(names, noun),
            [] => throw new InvalidDataException($"the file holds no {noun}"),
            [var only] => Named(only) ?? throw Request.Missing(names, noun),
            _ => throw new InvalidDataException(
                $"say which {noun} to read, as in \"{request.Source.Path}:{names[0]}\"; "
                + $"the file holds {Request.List(names)}"),
        };
    }

    private StoredArray? Take(string name, Request request)
    {
        var array = Find(PathOf(name), request);
        request.Origin.Taken = array is null ? [] : [PathOf(name)];
        return array;
    }

    private static string PathOf(string name) => "/" + name.Trim('/');
}
