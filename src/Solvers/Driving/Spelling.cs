using System.Text.Json;

namespace Termwise.Solvers;

/// <summary>Names in messages and reports.</summary>
internal static class Spelling
{
    /// <summary>A status or a method as the command line spells it.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
