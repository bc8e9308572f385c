namespace Termwise.Examples;

/// <summary>The rates of an epidemic's differential equations, fitted to daily counts of the sick.</summary>
internal static class Epidemic
{
    private const int Days = 120, StepsOfADay = 10, Steps = Days * StepsOfADay, LockdownDay = 30;

    // People are counted in thousands, and time in days. A count is off by about 8%.
    private const double People = 1000, Step = 1.0 / StepsOfADay, Noise = 0.08;

    // 1 during the steps of the lockdown, and 0 before.
    private static readonly Expr IsLockedDown =
        Expr.Constant(Enumerable.Range(0, Steps).Select(k => k >= LockdownDay * StepsOfADay ? 1.0 : 0).ToArray());

    public static void Run()
    {
        var random = new Random(1);
        var truth = Sick(contact: 0.35, recovery: 0.1, lockdown: 0.5, first: 0.1).Evaluate().ToArray();
        double[] counts = [.. truth.Select(sick => sick * Math.Exp(Noise * random.Normal()))];

        var (contact, recovery) = (Expr.Variable("contact"), Expr.Variable("recovery"));
        var (lockdown, first) = (Expr.Variable("lockdown"), Expr.Variable("first"));
        var model = Sick(contact, recovery, lockdown, first);
        var fit = Problem
            .Minimize((model / Expr.Constant(counts)).Log().Norm2Sq())
            .SubjectTo(contact >= 0, recovery >= 0, 0 <= lockdown <= 1, first >= 0.001)
            .With(contact, 0.25).With(recovery, 0.05).With(first, 1)
            .Solve();
        var fitted = model.Evaluate(fit.Variables.Select(each => (Expr.Variable(each.Key), each.Value))).ToArray();

        Console.WriteLine($"status: {fit.Status} after {fit.Iterations} iterations of {fit.Solver}");
        Console.WriteLine($"true count on day 60: {truth[60]:F4}");
        foreach (var (name, value) in fit.Variables)
        {
            Console.WriteLine($"{name}: {value.ToScalar():F4}");
            Console.WriteLine($"error of {name}: {fit.StandardErrors[name].ToScalar():F4}");
        }

        var unhindered = Sick(fit[contact].ToScalar(), fit[recovery].ToScalar(), 0, fit[first].ToScalar());
        new Chart("Thousands of sick people, by day", (0, Days), (0, 400))
            .Line("no lockdown", ByDay(unhindered.Evaluate().ToArray()))
            .Dots("counts", ByDay(counts))
            .Line("fit", ByDay(fitted))
            .Save("epidemic.svg");
    }

    /// <summary>The sick on each day, by Runge–Kutta steps. The state is the susceptible and the sick.</summary>
    private static Expr Sick(Expr contact, Expr recovery, Expr lockdown, Expr first)
    {
        var states = Expr.Scan(Expr.Stack([People - first, first]), Steps, (state, k) =>
        {
            Expr Rate(Expr z)
            {
                var infections = contact * (1 - lockdown * IsLockedDown[k]) * z[0] * z[1] / People;
                return Expr.Stack([-infections, infections - recovery * z[1]]);
            }

            var a = Rate(state);
            var b = Rate(state + Step / 2 * a);
            var c = Rate(state + Step / 2 * b);
            return state + Step / 6 * (a + 2 * b + 2 * c + Rate(state + Step * c));
        });
        return Expr.For(Days + 1, day => states[StepsOfADay * day, 1]);
    }

    private static IEnumerable<(double, double)> ByDay(double[] values) =>
        values.Select((value, day) => ((double)day, value));
}
