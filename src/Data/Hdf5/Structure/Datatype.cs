using Termwise.Data.Binary;

namespace Termwise.Data.Hdf5;

/// <summary>In the order of their numbers in the format.</summary>
internal enum TypeClass
{
    Integer,
    Float,
    Time,
    String,
    BitField,
    Opaque,
    Compound,
    Reference,
    Enumeration,
    VariableLength,
    Array,
    Complex,
}

/// <summary>The type of a dataset or an attribute.</summary>
/// <param name="Class">What kind of type it is.</param>
/// <param name="Size">The bytes of an element.</param>
/// <param name="Element">How to decode an element, if it is a number.</param>
/// <param name="Members">The names in a compound.</param>
internal sealed record Datatype(TypeClass Class, int Size, ElementType? Element = null, string[]? Members = null)
{
    private const int MaxElementBytes = 1024;

    public ElementType Numbers => Element ?? throw new InvalidDataException("the dataset holds " + Class switch
    {
        TypeClass.Compound => $"records of {Request.List(Members!)}, "
            + "and a complex number has the members r and i, re and im, or real and imag",
        TypeClass.Integer or TypeClass.Float or TypeClass.BitField or TypeClass.Enumeration or TypeClass.Complex =>
            $"{Size}-byte numbers of an unknown layout",
        TypeClass.String or TypeClass.VariableLength => "text or lists of varying length, not numbers",
        TypeClass.Reference => "references, as a MATLAB cell array does, not numbers",
        _ => $"elements of the class {Class}, not numbers",
    });

    private NumberType? Real => Element is { IsComplex: false } ? Element.Real.Type : null;

    public static Datatype Parse(Block message) => Parse(ref message, depth: 0);

    /// <summary>Leaves the block after the type, where the next member of a compound begins.</summary>
    private static Datatype Parse(ref Block block, int depth)
    {
        var (version, number) = Math.DivRem(block.Byte(), 16);
        var (bits, size) = ((int)block.Whole(3), (int)block.Whole(4));
        var type = version is >= 1 and <= 5 && number <= (int)TypeClass.Complex && size > 0 && depth < Limits.Nesting
            ? new Datatype((TypeClass)number, size)
            : throw Volume.Unknown($"version {version} of the type class {number}");
        switch (type.Class)
        {
            case TypeClass.Integer or TypeClass.BitField or TypeClass.Float:
                var real = type.ParseNumber(ref block, bits);
                return real is null ? type : type with { Element = new(size, new(real)) };
            case TypeClass.Compound:
                return type.ParseMembers(ref block, version, bits & 0xFFFF, depth);
            case TypeClass.Complex:
                // Any other flags than these mean parts of two types, or a modulus and an angle.
                var part = Parse(ref block, depth + 1).Real;
                return bits == 1 && 2 * part?.Size == size ? type with { Element = ElementType.Pair(part!) } : type;
            case TypeClass.Enumeration:
                var values = Parse(ref block, depth + 1);
                for (var member = 0; member < (bits & 0xFFFF); member++)
                {
                    block.Text(version < 3 ? 8 : 1);
                }

                block.Skip((long)(bits & 0xFFFF) * values.Size);
                return values.Size == size ? type with { Element = values.Element } : type;
            case TypeClass.Array or TypeClass.VariableLength:
                block.Skip(type.Class != TypeClass.Array ? 0 : version < 3 ? 3 + 8 * block.Byte() : 4 * block.Byte());
                Parse(ref block, depth + 1);
                return type;
            default:
                block.Skip(type.Class switch { TypeClass.Time => 2, TypeClass.Opaque => bits & 0xFF, _ => 0 });
                return type;
        }
    }

    private NumberType? ParseNumber(ref Block block, int bits)
    {
        var (isBigEndian, first, count) = ((bits & 1) != 0, block.Short(), block.Short());
        var fits = Size <= NumberType.MaxSize && count > 0 && first + count <= 8 * Size;
        if (Class != TypeClass.Float)
        {
            var isSigned = Class == TypeClass.Integer && (bits & 8) != 0;
            return fits ? new IntegerType(Size, isBigEndian, isSigned, first, count) : null;
        }

        var (isVax, hidesOne) = ((bits & 0x40) != 0, (bits >> 4 & 3) == 2);
        var fields = new FloatFields(
            bits >> 8 & 0xFF, block.Byte(), block.Byte(), block.Byte(), block.Byte(), (int)block.Whole(4), hidesOne);

        // Old files have no checksum, so a type that no machine has is taken for damage.
        var isUsual = fields is { ExponentCount: > 0 and < 31, MantissaCount: > 0 }
            && fields.Bias == (1 << (fields.ExponentCount - 1)) - 1
            && fields.MantissaBit + fields.MantissaCount == fields.ExponentBit
            && fields.ExponentBit + fields.ExponentCount == fields.SignBit
            && (hidesOne || fields == FloatFields.X87);
        return fits && !isVax && isUsual && fields.MantissaBit == first && fields.SignBit == first + count - 1
            ? new FloatType(Size, isBigEndian, fields)
            : null;
    }

    private Datatype ParseMembers(ref Block block, int version, int count, int depth)
    {
        var (names, parts) = (new string[count], new Part?[count]);
        for (var index = 0; index < count; index++)
        {
            names[index] = block.Text(version < 3 ? 8 : 1);
            var offset = block.Whole(version < 3 ? 4 : Block.SizeFor(Size));
            var isArray = version == 1 && block.Bytes(28)[0] > 0;
            var number = Parse(ref block, depth + 1).Real;
            parts[index] = !isArray && offset + number?.Size <= Size ? new(number!, (int)offset) : null;
        }

        Part? Named(params string[] aliases) => parts.ElementAtOrDefault(
            Array.FindIndex(names, name => aliases.Contains(name, StringComparer.OrdinalIgnoreCase)));

        return count == 2 && Size <= MaxElementBytes
            && Named("r", "re", "real") is { } real && Named("i", "im", "imag", "imaginary") is { } imaginary
            ? this with { Element = new(Size, real, imaginary) }
            : this with { Members = names };
    }
}
