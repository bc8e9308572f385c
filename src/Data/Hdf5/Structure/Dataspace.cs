namespace Termwise.Data.Hdf5;

/// <summary>A shape, and the greatest that it may grow to, where an unlimited axis is undefined.</summary>
internal sealed record Dataspace(long[] Shape, long[] Greatest)
{
    /// <summary>Null for the space that has no elements.</summary>
    public static Dataspace? Parse(Block message)
    {
        const int Empty = 2;
        var (version, rank, flags, kind) =
            (message.Version("a dataspace", 1, 2), message.Byte(), message.Byte(), message.Byte());
        message.Skip(version == 1 ? 4 : 0);
        var shape = message.Wholes(rank, message.Volume.LengthSize);
        var greatest = (flags & 1) == 0 ? shape : Array.ConvertAll(shape, _ => message.Length());
        if (shape.Zip(greatest).Any(axis => (ulong)axis.First > (ulong)axis.Second))
        {
            throw Volume.Damaged("an axis is longer than its limit");
        }

        return version == 2 && kind == Empty ? null : new(shape, greatest);
    }
}
