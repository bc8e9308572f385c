using System.Buffers;
using System.Numerics;

namespace Termwise.Data.Tables;

internal enum CellKind
{
    Text,
    Real,
    Complex,
}

/// <summary>Numbers as programs and people write them, given the decimal mark.</summary>
internal static class NumberText
{
    /// <summary>Enough for the greatest double with no exponent.</summary>
    private const int MaxLength = 512;

    private const NumberStyles Style =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private const string Minuses = "-\u2212\u2013\uFF0D";
    private const string Signs = "+" + Minuses;
    private const string ExponentLetters = "eEdD";
    private const string GroupMarks = ".,' \u00A0\u2009\u202F\u2019";

    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.eE+-");

    public static bool IsNumber(ReadOnlySpan<char> text) => IsNumber(text, '.') || IsNumber(text, ',');

    public static bool IsNumber(ReadOnlySpan<char> text, char mark) => Parse(text, mark, out _) != CellKind.Text;

    public static bool IsSign(char letter) => Signs.Contains(letter);

    public static bool IsImaginaryUnit(char letter) => letter is 'i' or 'j' or 'I' or 'J';

    public static CellKind Parse(ReadOnlySpan<char> text, char mark, out Complex value)
    {
        var isReal = TryParseReal(text, mark, out var real);
        value = real;
        return isReal ? CellKind.Real : TryParseComplex(text, mark, out value) ? CellKind.Complex : CellKind.Text;
    }

    /// <summary>NumPy's (1+2j) and (1+-2j), MATLAB's 1 + 2i, and a bare 2j.</summary>
    private static bool TryParseComplex(ReadOnlySpan<char> text, char mark, out Complex value)
    {
        value = default;
        text = text is ['(', .. var inner, ')'] ? inner.Trim() : text;
        if (text.Length < 2 || !IsImaginaryUnit(text[^1]))
        {
            return false;
        }

        text = text[..^1];
        var sign = text.LastIndexOfAny(Signs);
        while (sign > 0 && ExponentLetters.Contains(text[sign - 1]))
        {
            sign = text[..sign].LastIndexOfAny(Signs);
        }

        var realText = text[..Math.Max(sign, 0)].TrimEnd().TrimEnd('+');
        var imaginaryText = text[(sign + 1)..].TrimStart();
        var (real, imaginary) = (0.0, 1.0);
        var isNumber = (realText.IsEmpty || TryParseReal(realText, mark, out real))
            && (imaginaryText.IsEmpty ? !realText.IsEmpty : TryParseReal(imaginaryText, mark, out imaginary));
        value = new(real, sign >= 0 && text[sign] != '+' ? -imaginary : imaginary);
        return isNumber;
    }

    private static bool TryParseReal(ReadOnlySpan<char> text, char mark, out double value)
    {
        if (mark == '.' && !text.ContainsAnyExcept(Plain) && TryParsePlain(text, out value))
        {
            return true;
        }

        value = 0;
        if (text.Length is 0 or > MaxLength)
        {
            return false;
        }

        var unsigned = IsSign(text[0]) ? text[1..] : text;
        var isNumber = TryParseWord(unsigned, out value) || TryParseDigits(unsigned, mark, out value);
        value = Minuses.Contains(text[0]) ? -value : value;
        return isNumber;
    }

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, Style, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static bool TryParseWord(ReadOnlySpan<char> text, out double value)
    {
        Span<char> word = stackalloc char["infinity".Length];
        double? known = word[..Math.Max(0, text.ToLowerInvariant(word))] switch
        {
            "inf" or "infinity" or "∞" => double.PositiveInfinity,
            "nan" => double.NaN,
            "true" => 1,
            "false" => 0,
            _ => null,
        };
        value = known ?? 0;
        return known is not null;
    }

    /// <summary>Spells an unsigned number again in the invariant way, and parses that.</summary>
    private static bool TryParseDigits(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        var spelling = new Spelling(text, stackalloc char[text.Length + 1]);
        var whole = spelling.CopyDigits();
        var group = spelling.Next;
        var mayGroup = whole is >= 1 and <= 3 && text[0] != '0' && group != mark && GroupMarks.Contains(group);
        while (mayGroup && spelling.Skip(group))
        {
            if (spelling.CopyDigits() != 3)
            {
                return false;
            }
        }

        var hasFraction = spelling.Skip(mark);
        if (hasFraction)
        {
            spelling.Append('.');
            if ((spelling.CopyDigits() == 0 || whole == 0) && mark == ',')
            {
                return false;
            }
        }

        // Fortran drops the letter to make room for an exponent of three digits.
        var hasLetter = ExponentLetters.Contains(spelling.Next) && spelling.Skip(spelling.Next);
        if (hasLetter || (hasFraction && whole <= 1 && spelling.Rest is ['+' or '-', > '0' and < '4', _, _]))
        {
            spelling.Append('e');
            var sign = spelling.Next;
            if (IsSign(sign) && spelling.Skip(sign))
            {
                spelling.Append(sign == '+' ? '+' : '-');
            }

            spelling.CopyDigits();
        }

        return spelling.Rest.IsEmpty && TryParsePlain(spelling.Written, out value);
    }

    private ref struct Spelling(ReadOnlySpan<char> text, Span<char> buffer)
    {
        private readonly Span<char> buffer = buffer;
        private int length;

        public ReadOnlySpan<char> Rest { get; private set; } = text;

        public readonly char Next => Rest switch { [] => '\0', ['\uFF0E', ..] => '.', _ => Rest[0] };

        public readonly ReadOnlySpan<char> Written => buffer[..length];

        public void Append(char letter) => buffer[length++] = letter;

        public bool Skip(char letter)
        {
            var found = !Rest.IsEmpty && Next == letter;
            Rest = found ? Rest[1..] : Rest;
            return found;
        }

        public int CopyDigits()
        {
            var start = length;
            for (; char.IsDigit(Next); Rest = Rest[1..])
            {
                Append((char)('0' + char.GetNumericValue(Next)));
            }

            return length - start;
        }
    }
}
