using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>Puts the chunks of a dataset in their places, decoding each one once.</summary>
internal sealed class ChunkGrid(DenseArray array, ElementType element, int[] chunkShape)
{
    public void Fill(Chunked storage)
    {
        int[] grid = [.. array.Shape.Zip(chunkShape, (length, step) => (length - 1) / step + 1)];
        var size = Shapes.Count(chunkShape) * element.Size;
        for (var number = 0; number < Shapes.Count(grid); number++)
        {
            var corner = Shapes.Subscripts(grid, number);
            if (storage.Read(corner) is not { } chunk)
            {
                continue;
            }

            var extent = new int[grid.Length];
            for (var axis = 0; axis < grid.Length; axis++)
            {
                corner[axis] *= chunkShape[axis];
                extent[axis] = Math.Min(chunkShape[axis], array.Shape[axis] - corner[axis]);
            }

            var isFiltered = storage.FiltersEdges || extent.AsSpan().SequenceEqual(chunkShape);
            Place(Filters.Undo(chunk, isFiltered ? storage.Filters : [], size), corner, extent, axis: 0, 0, 0);
        }
    }

    private void Place(ReadOnlySpan<byte> bytes, int[] corner, int[] extent, int axis, int source, int target)
    {
        source *= chunkShape[axis];
        target = target * array.Shape[axis] + corner[axis];
        if (axis == extent.Length - 1)
        {
            element.Decode(bytes.Slice(source * element.Size, extent[axis] * element.Size), array, target);
            return;
        }

        for (var index = 0; index < extent[axis]; index++)
        {
            Place(bytes, corner, extent, axis + 1, source + index, target + index);
        }
    }
}
