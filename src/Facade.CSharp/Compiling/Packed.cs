using Termwise.Codegen;
using Termwise.Core;

namespace Termwise;

/// <summary>Arrays end to end in one flat vector, a complex one as its real and then its imaginary plane.</summary>
internal static class Packed
{
    public static int Length(Node[] nodes) => Boundary.Guard(() => new Packing(nodes).Length);

    /// <summary>Where each variable begins, by name.</summary>
    public static Dictionary<string, int> Offsets(Node[] variables)
    {
        var packing = Boundary.Guard(() => new Packing(variables));
        var offsets = new Dictionary<string, int>(variables.Length);
        for (var position = 0; position < variables.Length; position++)
        {
            offsets[Inputs.NameOf(variables[position])] = packing.Offset(position);
        }

        return offsets;
    }

    public static NdArray[] Unpack(Node[] nodes, ReadOnlySpan<double> flat)
    {
        var arrays = new NdArray[nodes.Length];
        for (var position = 0; position < nodes.Length; position++)
        {
            var node = nodes[position];
            var (count, size) = (node.Count, Packing.Size(node));
            arrays[position] = new([.. node.Shape], flat[..count].ToArray(), flat[count..size].ToArray());
            flat = flat[size..];
        }

        return arrays;
    }
}
