using System.Text;
using System.Text.RegularExpressions;

namespace Termwise.Export;

/// <summary>
/// The files of an export, from the folder Templates. In them <c>{{name}}</c> is a field, and the lines
/// <c>{{if name}}</c>, <c>{{else}}</c> and <c>{{end}}</c> choose by a field that is "1" or "0".
/// </summary>
internal static partial class Template
{
    private const string Prefix = "Templates/";

    public static IEnumerable<(string Name, string Text)> FillAll(IReadOnlyDictionary<string, string> fields) =>
        from resource in typeof(Template).Assembly.GetManifestResourceNames()
        where resource.StartsWith(Prefix, StringComparison.Ordinal)
        let text = Fill(resource, fields)
        where text.Length > 0
        select (resource[Prefix.Length..], text);

    private static string Fill(string resource, IReadOnlyDictionary<string, string> fields)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        var (text, isKept) = (new StringBuilder(), true);
        while (reader.ReadLine() is { } line)
        {
            if (Choice().Match(line) is { Success: true } choice)
            {
                isKept = line switch
                {
                    "{{end}}" => true,
                    "{{else}}" => !isKept,
                    _ => fields[choice.Groups[1].Value] == "1",
                };
            }
            else if (isKept)
            {
                text.Append(Field().Replace(line, field => fields[field.Groups[1].Value])).Append('\n');
            }
        }

        return text.ToString();
    }

    [GeneratedRegex(@"^\{\{(?:if (\w+)|else|end)\}\}$")]
    private static partial Regex Choice();

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Field();
}
