using Termwise.Data.Binary;
using Termwise.Data.Hdf5;
using Termwise.Data.Matlab;
using Termwise.Data.NetCdf;
using Termwise.Data.NumPy;
using Termwise.Data.Pictures;
using Termwise.Data.Scans;
using Termwise.Data.Tables;
using Termwise.Data.Tiff;

namespace Termwise.Data;

internal enum Format
{
    Hdf5,
    Matlab,
    NetCdf,
    Npy,
    Npz,
    Png,
    Tiff,
    Nifti,
    Bart,
    MatrixMarket,
    Workbook,
    Table,
}

/// <summary>Tells formats apart: by content when reading, and by extension when writing.</summary>
internal static class Formats
{
    /// <summary>Enough for the longest header that tells a format, which is NIfTI-2's.</summary>
    private const int StartSize = 540;

    public static ReadOnlySpan<byte> NpySignature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static ReadOnlySpan<byte> PngSignature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    public static Format? OfExtension(string path) => Extension(path) switch
    {
        ".H5" or ".HDF5" or ".HDF" or ".HE5" => Format.Hdf5,
        ".MAT" => Format.Matlab,
        ".NC" or ".NC4" => Format.NetCdf,
        ".NPY" => Format.Npy,
        ".NPZ" => Format.Npz,
        ".PNG" => Format.Png,
        ".TIF" or ".TIFF" => Format.Tiff,
        ".NII" => Format.Nifti,
        ".CFL" => Format.Bart,
        ".MTX" => Format.MatrixMarket,
        ".XLSX" or ".XLSM" => Format.Workbook,
        ".CSV" or ".TSV" or ".TXT" or ".DAT" => Format.Table,
        _ => null,
    };

    public static bool IsGzipped(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static char SeparatorOf(string path) => Extension(path) == ".CSV" ? ',' : '\t';

    /// <param name="stream">The file, which must stay open as long as the result is in use.</param>
    /// <param name="source">Its name.</param>
    /// <param name="open">Opens any other file that this one leads to.</param>
    public static DataFile Open(Stream stream, FileReference source, Func<FileReference, Stream> open)
    {
        // BART's values have no header, and may begin with any bytes.
        var start = Start(stream);
        if (OfExtension(source.Path) is Format.Bart
            || (Bart.IsHeader(start) && source.Path == Bart.HeaderOf(source.Path)))
        {
            return new SingleArray(request => Bart.Open(request, open));
        }

        if (start is [0x1F, 0x8B, ..])
        {
            stream = Gzip.Unpack(stream);
            start = Start(stream);
        }

        if (Volume.FindSuperblock(stream) is not null)
        {
            return new Hdf5File(new(stream, Path.GetFullPath(source.Location)), location => open(new(location)));
        }

        stream.Position = 0;
        SingleArray Single(Func<Request, StoredArray> read) => new(request =>
        {
            stream.Position = 0;
            return read(request);
        });

        return start switch
        {
            _ when start.StartsWith(NpySignature) => Single(_ => NpyFile.Open(stream)),
            _ when start.StartsWith(PngSignature) => Single(_ => PngReader.Open(stream)),
            _ when Nifti.Begins(start) => Single(_ => Nifti.Open(stream)),
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] =>
                Single(request => TiffStack.Open(stream, request)),
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => OpenArchive(stream, source.Path),
            _ when ClassicFile.Begins(start) => new ClassicFile(stream),
            _ when MatlabFile.Begins(start) => new MatlabFile(stream),
            _ when Foreign.Of(start) is { } fault => throw new InvalidDataException(fault),
            _ when Matlab4File.Begins(start) => new Matlab4File(stream),
            _ when start.StartsWith("MATLAB "u8) && OfExtension(source.Path) is Format.Matlab =>
                throw MatlabFile.Damaged(),
            _ when OfExtension(source.Path) is not Format.MatrixMarket && Misnamed(source.Path) is { } fault =>
                throw new InvalidDataException(fault),
            _ => new TableFile(stream, source.Path),
        };
    }

    /// <summary>Why a file of this name is no table, if it is not. MATLAB's <c>save -ascii</c> writes one.</summary>
    public static string? Misnamed(string path) =>
        OfExtension(path) is null or Format.Table or Format.Matlab
            ? null
            : $"the file does not begin as a {Extension(path).ToLowerInvariant()} file does; it is damaged or misnamed";

    private static byte[] Start(Stream stream)
    {
        stream.Position = 0;
        return stream.Length > 0
            ? stream.ReadBytes(Math.Min(stream.Length, StartSize))
            : throw new InvalidDataException("the file is empty");
    }

    private static DataFile OpenArchive(Stream stream, string path)
    {
        var zip = new Zip(stream);
        return Foreign.OfArchive(zip.Names) is { } fault ? throw new InvalidDataException(fault)
            : zip.Names.Contains("xl/workbook.xml", StringComparer.OrdinalIgnoreCase) ? new Workbook(zip, path)
            : new NpzFile(zip);
    }

    private static string Extension(string path) =>
        Path.GetExtension(IsGzipped(path) ? path[..^".gz".Length] : path).ToUpperInvariant();
}
