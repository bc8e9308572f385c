namespace Termwise.Examples;

/// <summary>A volatility smile of five parameters, calibrated to the quoted prices of call options.</summary>
internal static class Smile
{
    private const int Quotes = 33;

    // The calls expire in one year, and prices are not discounted.
    private const double Forward = 100, Noise = 0.05;

    private static readonly double[] Strikes = [.. Enumerable.Range(0, Quotes).Select(k => 60 + 2.5 * k)];
    private static readonly Expr Strike = Expr.Constant(Strikes);
    private static readonly Expr Moneyness = (Strike / Forward).Log();

    public static void Run()
    {
        var random = new Random(1);
        var truth = Volatility(a: 0.015, b: 0.1, rho: -0.5, m: 0.05, sigma: 0.15).Evaluate();
        var fair = Price(Expr.Constant(truth));
        var quotes = fair + Expr.Constant(Synthetic.Fill([Quotes], _ => Noise * random.Normal()));

        var (a, b, rho) = (Expr.Variable("a"), Expr.Variable("b"), Expr.Variable("rho"));
        var (m, sigma) = (Expr.Variable("m"), Expr.Variable("sigma"));
        var smile = Volatility(a, b, rho, m, sigma);
        var fit = Problem
            .Minimize((Price(smile) - quotes).Norm2Sq())
            .SubjectTo(a >= 0, b >= 0, -1 <= rho <= 1, sigma >= 0.01)
            .With(a, 0.04).With(b, 0.05).With(sigma, 0.3)
            .Solve();
        var fitted = smile.Evaluate(fit.Variables.Select(each => (Expr.Variable(each.Key), each.Value)));

        // The same formula, with a volatility for each quote, finds the one that the quote implies.
        var own = Expr.Variable("own", Quotes);
        var implied = Problem.Minimize((Price(own) - quotes).Norm2Sq()).With(own, 0.3).Solve()[own];

        Console.WriteLine($"status: {fit.Status} after {fit.Iterations} iterations of {fit.Solver}");
        Console.WriteLine($"true price at a strike of 110: {fair.Evaluate()[Strikes.IndexOf(110)]:F6}");
        Console.WriteLine($"misfit of a price: {Math.Sqrt(fit.Objective / Quotes):F3}");
        Console.WriteLine($"error of the implied volatilities: {100 * Synthetic.Error(implied, truth):F2} %");
        Console.WriteLine($"error of the smile: {100 * Synthetic.Error(fitted, truth):F2} %");
        foreach (var (name, value) in fit.Variables)
        {
            Console.WriteLine($"{name}: {value.ToScalar():F4} ± {fit.StandardErrors[name].ToScalar():F4}");
        }

        new Chart("Implied volatility in percent, by strike", (60, 140), (15, 35))
            .Line("truth", InPercent(truth))
            .Dots("quotes", InPercent(implied))
            .Line("fit", InPercent(fitted))
            .Save("smile.svg");
    }

    /// <summary>The SVI smile, whose variance is a hyperbola in the logarithm of the strike.</summary>
    private static Expr Volatility(Expr a, Expr b, Expr rho, Expr m, Expr sigma) =>
        (a + b * (rho * (Moneyness - m) + Expr.Hypot(Moneyness - m, sigma))).Sqrt();

    /// <summary>The Black–Scholes price of each call.</summary>
    private static Expr Price(Expr volatility)
    {
        var d1 = volatility / 2 - Moneyness / volatility;
        return Forward * NormalCdf(d1) - Strike * NormalCdf(d1 - volatility);
    }

    private static Expr NormalCdf(Expr x) => (1 + (x / Math.Sqrt(2)).Erf()) / 2;

    private static IEnumerable<(double, double)> InPercent(NdArray volatilities) =>
        Strikes.Zip(volatilities.ToArray(), (strike, volatility) => (strike, 100 * volatility));
}
