using System.Numerics;

namespace Termwise.Data.Hdf5;

/// <summary>The two indexes that keep an entry for each chunk by its number.</summary>
internal static class ChunkArrays
{
    /// <summary>For a dataset with no unlimited axis.</summary>
    public static IEnumerable<(long Number, Block Entry)> Fixed(Volume volume, long address)
    {
        var head = volume.ReadChecked(address, 8 + volume.LengthSize + volume.AddressSize, "FAHD"u8);
        head.Skip(2);
        var (entrySize, pageBits, count, data) = (head.Byte(), head.Byte(), head.Length(), head.Address());
        var pages = new Pages(volume, entrySize, pageBits);
        var (prefix, pageCount) = (6 + volume.AddressSize, pages.CountFor(count));
        if (data == Block.Undefined || pageCount == 0)
        {
            return pages.Read(data, "FADB"u8, prefix, 0, count, _ => false);
        }

        var bitmapSize = (pageCount + 7) / 8;
        var bitmap = volume.ReadChecked(data, prefix + bitmapSize, "FADB"u8).Rest[^(int)bitmapSize..];
        return pages.Read(data, "FADB"u8, prefix + bitmapSize, 0, count, page => IsSet(bitmap, page));
    }

    /// <summary>
    /// For one unlimited axis. The first entries are in the index itself, and the rest in groups of blocks, whose size
    /// and number double in turn. The index points to the blocks of the first groups, and to a list for each later one.
    /// </summary>
    public static IEnumerable<(long Number, Block Entry)> Extensible(Volume volume, long address)
    {
        var head = volume.ReadChecked(address, 12 + 6 * volume.LengthSize + volume.AddressSize, "EAHD"u8);
        head.Skip(2);
        var (entrySize, numberBits, ownCount) = (head.Byte(), head.Byte(), head.Byte());
        var (firstCount, firstPointers, pages) = (head.Byte(), head.Byte(), new Pages(volume, entrySize, head.Byte()));
        head.Skip(6 * volume.LengthSize);
        var groups = 1 + numberBits - BitOperations.Log2((uint)firstCount);
        var directGroups = 2 * BitOperations.Log2((uint)firstPointers);
        var (indexAddress, prefix) = (head.Address(), 6 + volume.AddressSize + (numberBits + 7) / 8);
        if (indexAddress == Block.Undefined)
        {
            yield break;
        }

        var pointers = numberBits < 62 && firstCount > 0 && firstPointers > 0 && groups >= directGroups
            ? 2 * (firstPointers - 1) + groups - directGroups
            : throw Volume.Damaged("an index has an impossible form");
        var index = volume.ReadChecked(
            indexAddress, 6 + ownCount * entrySize + (1 + pointers) * volume.AddressSize, "EAIB"u8);
        index.Skip(2 + volume.AddressSize);
        var (number, seen) = (0L, new HashSet<long>());
        for (; number < ownCount; number++)
        {
            yield return (number, index.Part(entrySize));
        }

        for (var group = 0; group < groups; group++)
        {
            var (blocks, count) = (1L << (group / 2), (long)firstCount << ((group + 1) / 2));
            var pageCount = pages.CountFor(count);
            var (list, bitmap) = (index, ArraySegment<byte>.Empty);
            if (group < directGroups)
            {
                index.Skip(blocks * volume.AddressSize);
            }
            else if (index.Address() is not Block.Undefined and var listAddress)
            {
                var bitmapSize = blocks * ((pageCount + 7) / 8);
                list = volume.ReadChecked(listAddress, prefix + bitmapSize + blocks * volume.AddressSize, "EASB"u8);
                list.Skip(prefix - Volume.SignatureSize);
                bitmap = list.Bytes(bitmapSize);
            }
            else
            {
                number += blocks * count;
                continue;
            }

            for (var block = 0L; block < blocks; block++, number += count)
            {
                var (data, firstPage) = (list.Address(), block * pageCount);
                var once = data == Block.Undefined ? data : Volume.Visit(seen, data);
                bool IsWritten(long page) => IsSet(bitmap, firstPage + page);
                foreach (var entry in pages.Read(once, "EADB"u8, prefix, number, count, IsWritten))
                {
                    yield return entry;
                }
            }
        }
    }

    private static bool IsSet(ArraySegment<byte> bitmap, long bit) =>
        bit / 8 < bitmap.Count
            ? (bitmap[(int)(bit / 8)] << (int)(bit % 8) & 0x80) != 0
            : throw Volume.Damaged("an index has an impossible form");

    /// <summary>A block holds its entries itself, or if they are many, is followed by pages of them.</summary>
    private sealed class Pages(Volume volume, int entrySize, int bits)
    {
        private readonly long size =
            entrySize > 0 && bits < 32 ? 1L << bits : throw Volume.Damaged("an index has an impossible form");

        public long CountFor(long entries) => entries > size ? (entries - 1) / size + 1 : 0;

        public IEnumerable<(long, Block)> Read(
            long address, ReadOnlySpan<byte> signature, long prefix, long first, long count, Func<long, bool> isWritten)
        {
            if (address == Block.Undefined)
            {
                return [];
            }

            var isPaged = CountFor(count) > 0;
            var block = volume.ReadChecked(address, prefix + (isPaged ? 0 : count * entrySize), signature);
            block.Skip(prefix - Volume.SignatureSize);
            return isPaged ? Paged(address + prefix + Checksum.Size, first, count, isWritten) : Entries(block, first);
        }

        private IEnumerable<(long, Block)> Paged(long address, long first, long count, Func<long, bool> isWritten)
        {
            for (var page = 0L; page * size < count; page++, address += size * entrySize + Checksum.Size)
            {
                var bytes = Math.Min(size, count - page * size) * entrySize;
                var entries = isWritten(page)
                    ? Entries(volume.ReadChecked(address, bytes, []), first + page * size)
                    : [];
                foreach (var entry in entries)
                {
                    yield return entry;
                }
            }
        }

        private IEnumerable<(long, Block)> Entries(Block block, long number)
        {
            while (block.Rest.Count > 0)
            {
                yield return (number++, block.Part(entrySize));
            }
        }
    }
}
