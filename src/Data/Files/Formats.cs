namespace Termwise.Data;

internal enum Format
{
    Hdf5,
    Npy,
    Npz,
    Png,
    Table,
}

/// <summary>Tells formats apart: by content when reading, and by extension when writing.</summary>
internal static class Formats
{
    private const int SmallestUserBlock = 512;

    public static ReadOnlySpan<byte> NpySignature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static ReadOnlySpan<byte> PngSignature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    private static ReadOnlySpan<byte> Hdf5Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public static Format? OfExtension(string path) => Extension(path) switch
    {
        ".H5" or ".HDF5" or ".HDF" or ".HE5" or ".MAT" => Format.Hdf5,
        ".NPY" => Format.Npy,
        ".NPZ" => Format.Npz,
        ".PNG" => Format.Png,
        ".CSV" or ".TSV" or ".TXT" or ".DAT" => Format.Table,
        _ => null,
    };

    public static bool IsMatlab(string path) => Extension(path) == ".MAT";

    public static char SeparatorOf(string path) => Extension(path) == ".CSV" ? ',' : '\t';

    /// <summary>The format of a file, which is left at the start of its data.</summary>
    public static Format Detect(Stream stream, string path)
    {
        Span<byte> start = stackalloc byte[16];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (start.IsEmpty)
        {
            throw new InvalidDataException("the file is empty");
        }

        if (SeekHdf5(stream))
        {
            return Format.Hdf5;
        }

        stream.Position = 0;
        var format = start.StartsWith(NpySignature) ? Format.Npy
            : start.StartsWith(PngSignature) ? Format.Png
            : start.StartsWith("PK\x03\x04"u8) || start.StartsWith("PK\x05\x06"u8) ? Format.Npz
            : Format.Table;
        var fault = format is Format.Table ? Foreign(start) ?? Misnamed(path) : null;
        return fault is null ? format : throw new InvalidDataException(fault);
    }

    /// <summary>The signature follows a user block, if there is one, whose size is a power of two.</summary>
    private static bool SeekHdf5(Stream stream)
    {
        Span<byte> signature = stackalloc byte[Hdf5Signature.Length];
        for (long at = 0; at + signature.Length <= stream.Length; at = Math.Max(SmallestUserBlock, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(signature);
            if (signature.SequenceEqual(Hdf5Signature))
            {
                stream.Position = at;
                return true;
            }
        }

        return false;
    }

    private static string? Foreign(ReadOnlySpan<byte> start) => start switch
    {
        _ when start.StartsWith("MATLAB 5.0"u8) => "this MATLAB file is older than 7.3; save it with '-v7.3'",
        _ when start.StartsWith("version https://"u8) => "this is a Git LFS pointer, not the data; run 'git lfs pull'",
        [0x1F, 0x8B, ..] => "the file is compressed with gzip; unpack it first",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is an Excel workbook; save the sheet as CSV",
        [0x80, >= 2 and <= 5, ..] => "this is a Python pickle, which is never loaded; save the array with numpy.save",
        [0xFF, 0xD8, 0xFF, ..] or [(byte)'I', (byte)'I', 42, 0, ..] or [(byte)'M', (byte)'M', 0, 42, ..] =>
            "of pictures only PNG is read",
        _ => null,
    };

    private static string? Misnamed(string path) =>
        OfExtension(path) is null or Format.Table || IsMatlab(path)
            ? null
            : $"the file does not begin as a {Path.GetExtension(path)} file does; it is damaged or misnamed";

    private static string Extension(string path) => Path.GetExtension(path).ToUpperInvariant();
}
