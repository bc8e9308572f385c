using System.Text.Json;

namespace Termwise.Cli;

/// <summary>Numbers and arrays as every command's JSON holds them.</summary>
internal static class JsonValues
{
    private const int FlushBytes = 1 << 16;

    public static void WriteDouble(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteDouble(value);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>For each size that counts labels, the list of them. A problem with none has no such member.</summary>
    public static void WriteLabels(this Utf8JsonWriter json, Problem problem)
    {
        if (problem.Labels is not { Count: > 0 } sizes)
        {
            return;
        }

        json.WriteStartObject("labels");
        foreach (var (size, labels) in sizes)
        {
            json.WriteStrings(size, labels);
        }

        json.WriteEndObject();
    }

    /// <summary>An object of nested lists. A complex array is <c>{"re": …, "im": …}</c>.</summary>
    public static void WriteArrays(this Utf8JsonWriter json, string name, IReadOnlyDictionary<string, NdArray> arrays)
    {
        json.WriteStartObject(name);
        foreach (var (key, array) in arrays)
        {
            json.WritePropertyName(key);
            int[] shape = [.. array.Shape];
            if (array.IsComplex)
            {
                json.WriteStartObject();
                json.WritePropertyName("re");
                json.WriteNested(array.Real, shape);
                json.WritePropertyName("im");
                json.WriteNested(array.Imaginary, shape);
                json.WriteEndObject();
            }
            else
            {
                json.WriteNested(array.Real, shape);
            }
        }

        json.WriteEndObject();
    }

    private static void WriteNested(this Utf8JsonWriter json, ReadOnlySpan<double> values, ReadOnlySpan<int> shape)
    {
        if (shape.IsEmpty)
        {
            json.WriteDouble(values[0]);
            return;
        }

        json.WriteStartArray();
        var stride = values.Length / shape[0];
        for (var first = 0; first < values.Length; first += stride)
        {
            json.WriteNested(values.Slice(first, stride), shape[1..]);
        }

        json.WriteEndArray();
    }

    private static void WriteDouble(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteStringValue(double.IsNaN(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
        }

        if (json.BytesPending > FlushBytes)
        {
            json.Flush();
        }
    }
}
