using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Termwise.Cli;

/// <summary>Answers go to standard output; warnings and errors go to standard error.</summary>
internal static class Output
{
    /// <summary>Whether standard error refused a message. The work goes on, so that it is not lost.</summary>
    public static bool HasLostMessages { get; private set; }

    public static void Json(Action<Utf8JsonWriter> writeMembers) =>
        StandardStreams.Write(StandardStreams.Output, stream => Json(stream, writeMembers));

    public static void Json(Stream stream, Action<Utf8JsonWriter> writeMembers)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static void Line(string text = "") => Lines([text]);

    public static void Lines(IEnumerable<string> lines) =>
        StandardStreams.Write(StandardStreams.Output, stream => Write(stream, lines));

    public static void Errors(IEnumerable<string> lines) => HasLostMessages |= !Tell(stream => Write(stream, lines));

    /// <summary>Text with no line end, for a line that is redrawn. The terminal may have gone.</summary>
    public static void Status(string text) => Tell(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Warnings(IReadOnlyList<string> warnings)
    {
        if (warnings.Count > 0)
        {
            Errors(warnings.Select(warning => "warning: " + warning));
        }
    }

    /// <summary>Twelve digits: more than a solver finds, and short of rounding's noise.</summary>
    public static string Number(double value) => value.ToString("g12", CultureInfo.InvariantCulture);

    private static void Write(Stream stream, IEnumerable<string> lines)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false));
        foreach (var line in lines)
        {
            writer.WriteLine(line);
        }
    }

    private static bool Tell(Action<Stream> write)
    {
        try
        {
            StandardStreams.Write(StandardStreams.Error, write);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
