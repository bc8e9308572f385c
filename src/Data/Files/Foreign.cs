using System.Text;

namespace Termwise.Data;

/// <summary>Names the formats that we know of and do not read, each with a way on.</summary>
internal static class Foreign
{
    private const string Picture = "of pictures only PNG and TIFF are read";
    private const string Unpack = "unpack it first";
    private const string AsTable = "save the table as CSV";
    private const string AsArray = "save the array as HDF5 or .npy";
    private const string AsNifti = "convert it to NIfTI in one .nii file";

    /// <summary>Each signature is one that no table begins with. A question mark stands for any byte.</summary>
    private static readonly (int At, string Signature, string Name, string Advice)[] Known =
    [
        (128, "DICM?\0", "a DICOM file", AsNifti),
        (0, "\b\0?\0??\0\0", "a DICOM file", AsNifti),
        (0, "\b\0\u0005\0CS", "a DICOM file", AsNifti),
        (0, "\\\u0001\0\0", "the header of an Analyze or NIfTI pair, or a damaged NIfTI file", AsNifti),
        (0, "\0\0\u0001\\", "the header of an Analyze or NIfTI pair, or a damaged NIfTI file", AsNifti),
        (0, "NRRD000", "an NRRD file", AsNifti),
        (0, "ObjectType = ", "a MetaImage file", AsNifti),
        (0, "# vtk DataFile", "a VTK file", AsArray),
        (0, "SIMPLE  = ", "a FITS file", AsArray),
        (0, "\u000E\u0003\u0013\u0001", "an HDF4 file", "convert it to HDF5"),
        (0, "GRIB???\u0001", "a GRIB file", "convert it to netCDF"),
        (0, "GRIB???\u0002", "a GRIB file", "convert it to netCDF"),
        (0, "Octave-1-", "a file in Octave's own format", "save it with -v7"),
        (0, "version https://", "a Git LFS pointer, not the data", "run 'git lfs pull'"),
        (0, "\u00D0\u00CF\u0011\u00E0", "an Excel workbook that is old or has a password", "save it as a plain .xlsx"),
        (0, "PAR1\u0015", "a Parquet file", AsTable),
        (0, "ARROW1\0", "an Arrow or Feather file", AsTable),
        (0, "SQLite format 3\0", "an SQLite database", AsTable),
        (0, "RDX?\nX\n", "a file of R's", AsTable),
        (0, "X\n\0\0\0", "a file of R's", AsTable),
        (0, "$FL?@(#)", "an SPSS file", AsTable),
        (0, "<stata_dta>", "a Stata file", AsTable),
        (12, "\u00C2\u00EA\u0081`", "a SAS file", AsTable),
        (0, "%PDF-", "a PDF document", AsTable),
        (0, "<?xml ", "an XML document", AsTable),
        (0, "RIFF????WAVE", "a WAV sound", AsArray),
        (0, "\u00FF\u00D8\u00FF", "a JPEG picture", Picture),
        (0, "\0\0\0\fjP  ", "a JPEG 2000 picture", Picture),
        (0, "GIF8?a", "a GIF picture", Picture),
        (0, "BM????\0\0\0\0", "a BMP picture", Picture),
        (0, "RIFF????WEBP", "a WebP picture", Picture),
        (0, "BZh?1AY&SY", "compressed with bzip2", Unpack),
        (0, "\u00FD7zXZ\0", "compressed with xz", Unpack),
        (0, "(\u00B5/\u00FD", "compressed with Zstandard", Unpack),
        (0, "\u001F\u008B", "compressed with gzip twice", Unpack),
        (0, "7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        (0, "Rar!\u001A", "a RAR archive", Unpack),
        (257, "ustar??\0", "a tar archive", Unpack),
        (257, "ustar\0", "a tar archive", Unpack),
    ];

    public static string? Of(ReadOnlySpan<byte> start)
    {
        if (start is [0x80, >= 2 and <= 5, ..])
        {
            return "this is a Python pickle, which is never loaded; save the array with numpy.save";
        }

        var text = Encoding.Latin1.GetString(start);
        foreach (var (at, signature, name, advice) in Known)
        {
            var length = 0;
            while (length < signature.Length && at + length < text.Length
                && (signature[length] == '?' || signature[length] == text[at + length]))
            {
                length++;
            }

            if (length == signature.Length)
            {
                return $"this is {name}; {advice}";
            }
        }

        return null;
    }

    public static string? OfArchive(List<string> names) =>
        names.Contains("content.xml") ? "this is an OpenDocument workbook; save it as .xlsx"
        : names.Contains("xl/workbook.bin") ? "this is a binary Excel workbook; save it as .xlsx"
        : names.Contains("Index/Document.iwa") ? "this is a Numbers workbook; export it as .xlsx"
        : names.Exists(name => name.EndsWith("/data.pkl", StringComparison.Ordinal))
        ? "this is a PyTorch file, which is never loaded; save the array with numpy.save"
        : null;

    /// <summary>Octave's text is a table only if it holds one matrix or one number.</summary>
    public static string? OfText(string text)
    {
        bool Has(string line) => text.Contains("\n# " + line, StringComparison.Ordinal);

        var isOctave = text.AsSpan().StartsWith("# Created by Octave") || text.AsSpan().StartsWith("# name: ");
        return isOctave && text.AsSpan().Count("\n# type: ") is > 0 and var variables
            && (variables > 1 || Has("ndims: ") || !(Has("type: matrix\n") || Has("type: scalar\n")))
            ? "this is a file in Octave's own format; save it with -v7"
            : null;
    }
}
