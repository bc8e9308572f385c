namespace Termwise.Examples;

/// <summary>A bouncing ball that exists only as C#, fitted to the heights that a camera saw.</summary>
internal static class Simulator
{
    private const int Frames = 90, StepsOfAFrame = 20;

    // Metres and seconds.
    private const double Gravity = 9.81, FrameTime = 1.0 / 30, Noise = 0.03;

    public static void Run()
    {
        var random = new Random(1);
        double[] seen = [.. Simulate(2, 0.8, 0.05).Select(metres => metres + Noise * random.Normal())];

        var height = Expr.Variable("height");
        var restitution = Expr.Variable("restitution");
        var drag = Expr.Variable("drag");
        var runs = 0;
        var heights = Expr.External("ball", [Frames], [height, restitution, drag], (inputs, result) =>
        {
            runs++;
            Simulate(inputs[0][0], inputs[1][0], inputs[2][0]).CopyTo(result, 0);
        });

        var fit = Problem
            .Minimize((heights - Expr.Constant(seen)).Norm2Sq())
            .SubjectTo(height >= 0.1, 0.3 <= restitution <= 1, drag >= 0)
            .With(height, 1.6)
            .With(restitution, 0.7)
            .Solve();

        Console.WriteLine($"status: {fit.Status} after {fit.Iterations} iterations of {fit.Solver}");
        Console.WriteLine($"runs of the simulator: {runs}");
        foreach (var (name, value) in fit.Variables)
        {
            Console.WriteLine($"{name}: {value.ToScalar():F4}");
            Console.WriteLine($"error of {name}: {fit.StandardErrors[name].ToScalar():F4}");
        }

        double[] times = [.. Enumerable.Range(0, Frames).Select(frame => frame * FrameTime)];
        var fitted = Simulate(fit[height].ToScalar(), fit[restitution].ToScalar(), fit[drag].ToScalar());
        new Chart("Height of the ball in metres, by seconds", (0, 3), (-0.75, 2.25))
            .Line("first guess", times.Zip(Simulate(1.6, 0.7, 0)))
            .Dots("camera", times.Zip(seen))
            .Line("fit", times.Zip(fitted))
            .Save("simulator.svg");
    }

    /// <summary>The ball's height in each frame. The air slows it by drag × speed².</summary>
    private static double[] Simulate(double height, double restitution, double drag)
    {
        var (heights, speed) = (new double[Frames], 0.0);
        for (var frame = 0; frame < Frames; frame++)
        {
            heights[frame] = height;
            for (var step = 0; step < StepsOfAFrame; step++)
            {
                Advance(FrameTime / StepsOfAFrame);
            }
        }

        return heights;

        // A bounce is put at its own moment within the step, or the heights would be a staircase in the inputs.
        void Advance(double time)
        {
            var pull = Gravity + drag * speed * Math.Abs(speed);
            var impact = Math.Sqrt(speed * speed + 2 * pull * height);
            var toFloor = 2 * height / (impact - speed);
            if (toFloor < time)
            {
                (height, speed, time) = (0, restitution * impact, time - toFloor);
                pull = Gravity + drag * speed * speed;
            }

            height = Math.Max(0, height + (speed - pull * time / 2) * time);
            speed -= pull * time;
        }
    }
}
