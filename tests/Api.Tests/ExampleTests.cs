using System.Globalization;
using System.Xml.Linq;

namespace Termwise.Api.Tests;

/// <summary>Runs each example as its one command does, and holds its answer against the truth that it made.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Mri_more_than_halves_the_error_of_the_inverse_transform()
    {
        var figure = Figures("Mri");
        Assert.InRange(figure("error after"), 0, Math.Min(15, figure("error before") / 2));
        Assert.Equal([256, 256], NdArray.Load(scratch.PathOf("out/mri-after.png")).Shape);
    }

    [Fact]
    public void Mri_reads_a_folder()
    {
        // Every sample of an image of sevens, which may not exceed five: only the mean is off, by 2.
        var zeros = NdArray.From(new double[128 * 128], 128, 128);
        NdArray Filled(double value) => (Expr.Constant(zeros) + value).Evaluate();
        void Save(string name, Dictionary<string, NdArray> arrays) => NdArray.Save(scratch.PathOf(name), arrays);
        Save("kspace.h5", new() { ["re"] = Expr.Constant(Filled(7)).Ft().Re().Evaluate(), ["im"] = zeros });
        Save("mask.h5", new() { ["mask"] = Filled(1) });
        Save("bound.h5", new() { ["lb"] = zeros, ["ub"] = Filled(5) });
        Assert.Equal(1, Figures("Mri", ".")("objective") / Math.Pow(2 * 128 * 128, 2), 1e-9);

        var missing = scratch.Run("Mri", "nowhere");
        Assert.Equal((2, true), (missing.ExitStatus, missing.Error.Contains("kspace.h5", StringComparison.Ordinal)));
    }

    [Fact]
    public void Sense_beats_combining_the_coils()
    {
        var figure = Figures("Gallery", "sense");
        Assert.InRange(figure("error of SENSE"), 0, Math.Min(6, figure("error of the combined coils") / 2));
    }

    [Fact]
    public void Each_regulariser_lowers_the_error_of_the_velocity()
    {
        var figure = Figures("Gallery", "velocity");
        Assert.InRange(figure("error with mass"), 0, 0.95 * figure("error with neither"));
        Assert.InRange(figure("error with smoothness"), 0, 0.7 * figure("error with neither"));
        Assert.InRange(figure("error with both"), 0, Math.Min(20, 0.95 * figure("error with smoothness")));
    }

    [Fact]
    public void Hubers_loss_finds_the_line_that_outliers_hide_from_least_squares()
    {
        var figure = Figures("Gallery", "linear");
        Assert.Equal(2, figure("Huber slope"), 0.05);
        Assert.Equal(1, figure("Huber intercept"), 0.3);
        Assert.InRange(figure("squares slope"), 1.5, 1.8);
    }

    [Fact]
    public void Pooling_the_groups_brings_their_levels_nearer_the_truth()
    {
        var figure = Figures("Gallery", "groups");
        Assert.Equal(0.8, figure("slope pooled"), 0.06);
        Assert.InRange(figure("error of a level pooled"), 0, 0.9 * figure("error of a level apart"));
    }

    [Theory]
    [InlineData("logistic", 95)]
    [InlineData("network", 98)]
    public void A_classifier_is_right_on_new_points(string example, double percent)
    {
        Assert.InRange(Figures("Gallery", example)("accuracy on new points"), percent, 100);
        Assert.Equal("svg", XElement.Load(scratch.PathOf($"out/{example}.svg")).Name.LocalName);
    }

    [Fact]
    public void The_smile_fits_the_quotes_to_their_noise_and_is_nearer_the_truth_than_they_are()
    {
        var figure = Figures("Gallery", "smile");
        Assert.Equal(0.05, figure("misfit of a price"), 0.01);
        Assert.InRange(figure("error of the implied volatilities"), 1, 2);
        Assert.InRange(figure("error of the smile"), 0, 0.5);

        // Found apart, with Python's math.erf. The quotes and the fit share a formula, and would share its mistakes.
        Assert.Equal(3.146214, figure("true price at a strike of 110"), 1e-6);
    }

    [Fact]
    public void The_fit_of_the_epidemic_holds_the_truth_within_its_standard_errors()
    {
        var figure = Figures("Gallery", "epidemic");
        foreach (var (name, truth) in new[] { ("contact", 0.35), ("recovery", 0.1), ("lockdown", 0.5), ("first", 0.1) })
        {
            Assert.Equal(truth, figure(name), 3 * figure($"error of {name}"));
            Assert.InRange(figure($"error of {name}"), 1e-4, 0.05 * truth);
        }

        // Found apart, with SciPy's solve_ivp. The counts and the fit share a formula, and would share its mistakes.
        Assert.Equal(117.9294, figure("true count on day 60"), 1e-3);
    }

    [Fact]
    public void The_beam_meets_its_limits_and_its_multiplier_is_the_slope()
    {
        var figure = Figures("Gallery", "beam");
        Assert.Equal(26, figure("sag"), 0.002);
        Assert.Equal(120, figure("highest stress"), 0.002);
        Assert.Equal(figure("slope by solving again"), figure("multiplier of the sag"), 0.01);

        // Found apart: the optimality conditions give each height from the sag's multiplier, and bisection that.
        Assert.Equal(58.325, figure("mass"), 0.002);
    }

    [Fact]
    public void The_fit_of_the_simulator_holds_the_truth_within_its_standard_errors()
    {
        var figure = Figures("Gallery", "simulator");
        foreach (var (name, truth) in new[] { ("height", 2), ("restitution", 0.8), ("drag", 0.05) })
        {
            Assert.Equal(truth, figure(name), 3 * figure($"error of {name}"));
            Assert.InRange(figure($"error of {name}"), 1e-4, 0.02);
        }
    }

    [Fact]
    public void The_cart_reaches_its_speed_limit() => Assert.Equal(4, Figures("Units")("top speed"));

    /// <summary>The number on each printed line <c>name: number …</c>.</summary>
    private Func<string, double> Figures(string program, params string[] arguments)
    {
        var lines = scratch.Run(program, arguments).Succeeded().Output.Split('\n').Select(line => line.Split(": "));
        return name =>
            double.Parse(lines.Single(line => line[0] == name)[1].Split(' ')[0], CultureInfo.InvariantCulture);
    }
}
