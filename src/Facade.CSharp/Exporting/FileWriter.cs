using Termwise.Core;
using Termwise.Export;

namespace Termwise;

/// <summary>Lends the library's file formats to an export.</summary>
internal sealed class FileWriter : IFileWriter
{
    public void WriteText(string path, string text) => Files.WriteText(path, text);

    public void WriteArrays(string path, IEnumerable<KeyValuePair<string, Tensor>> arrays) =>
        NdArray.Save(path, arrays.Select(array => KeyValuePair.Create(array.Key, NdArray.FromTensor(array.Value))));

    public void WriteArray(string path, Tensor array) => NdArray.FromTensor(array).Save(path);
}
