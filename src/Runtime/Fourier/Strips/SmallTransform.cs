using System.Reflection.Emit;

namespace Termwise.Runtime;

/// <summary>
/// A vector in emitted code, or null for zero. Its sign is kept apart, so that negating emits nothing.
/// </summary>
internal readonly record struct Term(LocalBuilder? Value, bool Negative = false)
{
    public static Term operator -(Term term) => new(term.Value, !term.Negative);
}

/// <summary>A complex vector in emitted code.</summary>
internal sealed record Pair(Term Re, Term Im)
{
    public Pair Conjugate => new(Re, -Im);

    public Pair TimesI => new(-Im, Re);

    public static Pair operator -(Pair pair) => new(-pair.Re, -pair.Im);
}

/// <summary>
/// Emits a whole transform of a few points as straight-line code. Zeros vanish as it is written, and the JIT drops
/// what no output needs, so the butterflies of real data come from the same recipe.
/// </summary>
internal sealed class SmallTransform(VectorCode code, bool inverse)
{
    /// <summary>Asks for each input once, as late as it can, and for all of them before it gives any output.</summary>
    public void Emit(int n, Func<int, Pair> input, Action<int, Pair> output)
    {
        var prime = Radices.LeastFactor(n);
        if (n == 1)
        {
            output(0, input(0));
        }
        else if (n == 2)
        {
            var (a, b) = (input(0), input(1));
            output(0, Add(a, b));
            output(1, Add(a, -b));
        }
        else if (prime == n)
        {
            EmitOddPrime(n, input, output);
        }
        else
        {
            var power = prime;
            while (n % (power * prime) == 0)
            {
                power *= prime;
            }

            var first = power < n ? power : n % 8 == 0 ? 4 : prime;
            EmitProduct(first, n / first, coprime: power < n, input, output);
        }
    }

    public LocalBuilder Emit(Term term) =>
        term.Value is null ? code.Constant(0) : term.Negative ? code.Negate(term.Value) : term.Value;

    /// <summary>
    /// An input for real outputs, from half a spectrum whose values stand for their mirror images too.
    /// </summary>
    public Pair OfHalf(int k, int n, Func<int, Pair> half)
    {
        var z = 2 * k <= n ? half(k) : new(default, default);
        return k == 0 || 2 * k == n
            ? z with { Im = default }
            : new(Combine(default, [z.Re], [2]), Combine(default, [z.Im], [2]));
    }

    /// <summary>z times the factor whose parts are the vectors given.</summary>
    public Pair Multiply(Pair z, LocalBuilder re, LocalBuilder im)
    {
        var (a, b) = (Emit(z.Re), Emit(z.Im));
        return new(
            new(code.MultiplySubtractFrom(b, im, code.Multiply(a, re))),
            new(code.MultiplyAdd(a, im, code.Multiply(b, re))));
    }

    /// <summary>Cooley and Tukey's split, or Good's, which needs no twiddles, when the factors are coprime.</summary>
    private void EmitProduct(int p, int q, bool coprime, Func<int, Pair> input, Action<int, Pair> output)
    {
        var n = p * q;
        var middle = new Pair[n];
        for (var b = 0; b < q; b++)
        {
            Emit(
                p,
                a => input((q * a + (coprime ? p * b : b)) % n),
                (k, z) => middle[k * q + b] = coprime ? z : Rotate(z, b * k, n));
        }

        for (var k = 0; k < p; k++)
        {
            Emit(q, b => middle[k * q + b], (high, z) => output(Index(k, high), z));
        }

        int Index(int low, int high)
        {
            var index = coprime ? low : low + p * high;
            while (coprime && index % q != high)
            {
                index += p;
            }

            return index;
        }
    }

    /// <summary>Opposite inputs share a cosine and a sine, and so do opposite outputs.</summary>
    private void EmitOddPrime(int n, Func<int, Pair> input, Action<int, Pair> output)
    {
        var half = n / 2;
        var first = input(0);
        var total = first;
        Term[] sumRe = new Term[half], sumIm = new Term[half], gapRe = new Term[half], gapIm = new Term[half];
        for (var j = 0; j < half; j++)
        {
            var (a, b) = (input(j + 1), input(n - 1 - j));
            (sumRe[j], sumIm[j]) = Add(a, b);
            (gapRe[j], gapIm[j]) = Add(a, -b);
            total = Add(total, new Pair(sumRe[j], sumIm[j]));
        }

        output(0, total);
        double[] cosines = new double[half], sines = new double[half];
        for (var k = 1; k <= half; k++)
        {
            for (var j = 0; j < half; j++)
            {
                (cosines[j], sines[j]) = Roots.Of((j + 1) * k, n, inverse);
            }

            var even = new Pair(Combine(first.Re, sumRe, cosines), Combine(first.Im, sumIm, cosines));
            var odd = new Pair(Combine(default, gapRe, sines), Combine(default, gapIm, sines)).TimesI;
            output(k, Add(even, odd));
            output(n - k, Add(even, -odd));
        }
    }

    private Pair Rotate(Pair z, int k, int n)
    {
        var (re, im) = Roots.Of(k, n, inverse);
        return (re, im) switch
        {
            (1, 0) => z,
            (-1, 0) => -z,
            (0, 1) => z.TimesI,
            (0, -1) => -z.TimesI,
            _ => new(Combine(default, [z.Re, z.Im], [re, -im]), Combine(default, [z.Re, z.Im], [im, re])),
        };
    }

    private Pair Add(Pair a, Pair b) => new(Add(a.Re, b.Re), Add(a.Im, b.Im));

    private Term Add(Term a, Term b) =>
        a.Value is null ? b
        : b.Value is null ? a
        : a.Negative == b.Negative ? new(code.Add(a.Value, b.Value), a.Negative)
        : a.Negative ? new(code.Subtract(b.Value, a.Value))
        : new(code.Subtract(a.Value, b.Value));

    /// <summary>start + Σ weight·term.</summary>
    private Term Combine(Term start, Term[] terms, double[] weights)
    {
        var negative = start.Value is not null && start.Negative;
        List<LocalBuilder> values = [];
        List<double> signed = [];
        for (var i = 0; i < terms.Length; i++)
        {
            if (terms[i].Value is { } value)
            {
                values.Add(value);
                signed.Add(terms[i].Negative == negative ? weights[i] : -weights[i]);
            }
        }

        return values.Count == 0 ? start : new(code.Combine(start.Value, values.ToArray(), signed.ToArray()), negative);
    }
}
