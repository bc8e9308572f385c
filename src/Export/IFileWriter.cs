using Termwise.Core;

namespace Termwise.Export;

/// <summary>Writes whole files, each under a temporary name first. An extension names the format of arrays.</summary>
internal interface IFileWriter
{
    void WriteText(string path, string text);

    void WriteArrays(string path, IEnumerable<KeyValuePair<string, Tensor>> arrays);

    void WriteArray(string path, Tensor array);
}
