using System.Text;
using Termwise.Data;

namespace Termwise;

/// <summary>Text files, with the public exception for what goes wrong.</summary>
internal static class Files
{
    public static string ReadText(string path) => Boundary.Guard(() => TextFile.Read(path));

    public static void WriteText(string path, string text) =>
        Boundary.Guard(() => AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text))));

    public static void CheckWritable(string path) => Boundary.Guard(() => AtomicFile.CheckWritable(path));
}
