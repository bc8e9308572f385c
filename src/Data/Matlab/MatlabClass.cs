namespace Termwise.Data.Matlab;

/// <summary>The classes of MATLAB's variables.</summary>
internal static class MatlabClass
{
    /// <summary>By their numbers in a file of versions 5 to 7.</summary>
    private static readonly string[] Names =
    [
        "empty array", "cell", "struct", "object", "char", "sparse", "double", "single", "int8", "uint8", "int16",
        "uint16", "int32", "uint32", "int64", "uint64", "function_handle", "table, string or other object",
    ];

    public static string NameOf(long number) => Names.ElementAtOrDefault((int)number) ?? "value of an unknown class";

    public static bool IsNumeric(string name) => name == "logical" || Array.IndexOf(Names, name) is >= 6 and <= 15;

    public static InvalidDataException NoNumbers(string name) =>
        new($"the variable is a MATLAB {name}, not an array of numbers");
}
