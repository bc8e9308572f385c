using System.Text;
using System.Text.Unicode;
using Termwise.Data.Binary;

namespace Termwise.Data;

/// <summary>Text as editors and spreadsheets save it, brought to one form: no byte-order mark, and \n alone.</summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;
    private const char EndOfFileMark = '\x1A';

    private static readonly int[] OtherCodePages = [1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 10000, 850];

    public static string Read(string path)
    {
        using var stream = InputFile.Open(new FileReference(path));
        try
        {
            return Read(stream);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new DataException(path, error.Message, error);
        }
    }

    public static string Read(Stream stream)
    {
        var bytes = ReadBytes(stream);
        return Decode(bytes, Unicode(bytes) ?? Legacy(bytes, sought: null));
    }

    public static byte[] ReadBytes(Stream stream) =>
        stream.Length <= Limits.TextBytes
            ? stream.ReadBytes(stream.Length)
            : throw new InvalidDataException(
                $"the file has {stream.Length} bytes, and the limit for text is {Limits.TextBytes}");

    public static string Decode(byte[] bytes, Encoding encoding)
    {
        var text = encoding.GetString(bytes);
        if (text.Contains('\0'))
        {
            throw new InvalidDataException("the file is not text, or a part of it is lost: it holds zero bytes");
        }

        // Python's csv module doubles the carriage return on Windows, and joined files keep their marks.
        return text.TrimEnd(EndOfFileMark)
            .Replace("\uFEFF", "")
            .Replace("\r\r\n", "\n")
            .Replace("\r\n", "\n")
            .Replace('\r', '\n')
            .Replace('\u2028', '\n');
    }

    /// <summary>The form of Unicode that a file has, if it has one.</summary>
    public static Encoding? Unicode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when bytes.Count((byte)0) > bytes.Length / 4 && bytes.Length % 2 == 0 =>
            bytes.IndexOf((byte)0) % 2 == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };

    /// <summary>Numbers are the same in every code page, so a wrong guess can garble only words.</summary>
    /// <param name="bytes">The file.</param>
    /// <param name="sought">A name that the text should hold, which tells code pages apart.</param>
    public static Encoding Legacy(ReadOnlySpan<byte> bytes, string? sought)
    {
        foreach (var page in sought is null ? [] : OtherCodePages.Prepend(WesternCodePage))
        {
            var encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
            var name = encoding.GetBytes(sought!);
            if (encoding.GetString(name) == sought && bytes.IndexOf(name) >= 0)
            {
                return encoding;
            }
        }

        // One stray byte in UTF-8 should not garble every other letter.
        var lenient = Encoding.UTF8.GetString(bytes);
        return lenient.Count(letter => !char.IsAscii(letter)) > 2 * lenient.Count('\uFFFD')
            ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
    }
}
