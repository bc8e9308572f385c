using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;

namespace Termwise.Cli;

/// <summary>Answers go to standard output; warnings and errors go to standard error.</summary>
internal static class Output
{
    /// <summary>An array of more elements than this is summed up in words.</summary>
    private const int MostElementsShown = 12;

    public static void Json(Action<Utf8JsonWriter> writeMembers)
    {
        using var stream = StandardOutput();
        Json(stream, writeMembers);
    }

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

    public static void Line(string text = "") => Write(StandardOutput(), [text]);

    public static void Lines(IEnumerable<string> lines) => Write(StandardOutput(), lines);

    public static void Errors(IEnumerable<string> lines) => Write(StandardError(), lines);

    /// <summary>Text with no line end, for a line that is redrawn.</summary>
    public static void Status(string text)
    {
        using var stream = StandardError();
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    public static void Warnings(IReadOnlyList<string> warnings)
    {
        if (warnings.Count > 0)
        {
            Errors(warnings.Select(warning => "warning: " + warning));
        }
    }

    /// <summary>Twelve digits: more than a solver finds, and short of rounding's noise.</summary>
    public static string Number(double value) => value.ToString("g12", CultureInfo.InvariantCulture);

    /// <summary>One indented line for each array.</summary>
    public static void Arrays(IReadOnlyDictionary<string, NdArray> arrays) =>
        Lines(arrays.Select(each => $"  {each.Key} = {Describe(each.Value)}"));

    private static string Describe(NdArray array)
    {
        if (array.Count <= MostElementsShown)
        {
            return Nested(array, axis: 0, first: 0, array.Count);
        }

        var (kind, values) = array.IsComplex ? ("complex", array.Abs().ToArray()) : ("real", array.ToArray());
        return $"{kind}[{string.Join(", ", array.Shape)}], {(array.IsComplex ? "moduli " : "")}"
            + $"from {Number(values.Min())} to {Number(values.Max())}";
    }

    private static string Nested(NdArray array, int axis, int first, int count)
    {
        if (axis == array.Shape.Count)
        {
            var real = Number(array.Real[first]);
            return !array.IsComplex
                ? real
                : $"{real} {(array.Imaginary[first] < 0 ? '-' : '+')} {Number(Math.Abs(array.Imaginary[first]))}i";
        }

        var stride = count / array.Shape[axis];
        var items = Enumerable.Range(0, array.Shape[axis])
            .Select(k => Nested(array, axis + 1, first + k * stride, stride));
        return $"[{string.Join(", ", items)}]";
    }

    private static void Write(Stream stream, IEnumerable<string> lines)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false));
        foreach (var line in lines)
        {
            writer.WriteLine(line);
        }
    }

    private static Stream StandardOutput() => Open(1, Console.OpenStandardOutput);

    private static Stream StandardError() => Open(2, Console.OpenStandardError);

    /// <summary>
    /// On Unix a write to either of the console's streams first sends escape codes to standard output if that is a
    /// terminal, as it is under mpirun, and they would spoil JSON. Only a file needs the console, to keep its place.
    /// </summary>
    private static Stream Open(int descriptor, Func<Stream> console) =>
        !OperatingSystem.IsWindows()
        && !(Console.IsOutputRedirected && (descriptor == 1 || Console.IsErrorRedirected))
        && new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write)
            is { CanSeek: false } direct
            ? direct
            : console();
}
