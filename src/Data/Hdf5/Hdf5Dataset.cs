using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>What an HDF5 file says about one dataset, in our own terms.</summary>
/// <param name="Shape">The shape as stored.</param>
/// <param name="Element">How an element is stored.</param>
/// <param name="MatlabClass">The class of the variable, if MATLAB wrote it.</param>
/// <param name="Fill">The element that stands for what was never written.</param>
/// <param name="Storage">Where the bytes are.</param>
internal sealed record Hdf5Dataset(
    long[] Shape, ElementType Element, string? MatlabClass, byte[] Fill, Storage Storage);

internal abstract record Storage;

/// <summary>Space was never allocated, so every element is the fill value.</summary>
internal sealed record Unwritten : Storage;

/// <summary>One run of bytes. <paramref name="Available"/> of them are left in the file.</summary>
internal sealed record Contiguous(long Available, Action<Span<byte>> ReadNext) : Storage;

/// <summary>A grid of chunks, read by their place in it. One that was never written is null.</summary>
internal sealed record Chunked(long[] Shape, Filter[] Filters, bool FiltersEdges, Func<int[], Chunk?> Read) : Storage;

/// <summary>A chunk as stored. Bit k of <paramref name="Skipped"/> says that filter k was not applied.</summary>
internal sealed record Chunk(byte[] Bytes, uint Skipped);

internal sealed record Filter(int Id, string Name, uint[] Parameters);
