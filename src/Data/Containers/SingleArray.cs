namespace Termwise.Data;

/// <summary>A file of one array with no name.</summary>
internal sealed class SingleArray(Func<Request, StoredArray> open) : ArrayFile
{
    public override List<string> Contents() => [];

    protected override (StoredArray Array, string? Subscripts) Locate(Request request)
    {
        var (name, subscripts) = Slice.Split(request.Source.Selector ?? "");
        if (name != "")
        {
            throw new InvalidDataException("the file holds one array with no name; leave out the part after the colon");
        }

        request.Origin.Taken = subscripts is null ? null : [];
        return (open(request), subscripts);
    }
}
