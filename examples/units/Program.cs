// Moves a cart 30 m in 10 s, from rest to rest, as gently as a speed limit allows. The compiler checks every unit:
// leave out a division by dt, or limit the speed by a length, and the program does not build.
using Termwise;
using Termwise.Typed;

Signal<Scalar, Kilogram, R> mass = 1200;
Signal<Scalar, Meter, R> distance = 30;
Signal<Scalar, Speed, R> limit = 4;
Signal<Scalar, Second, R> dt = 0.1;

var speed = Signal<Shape<Time>, Speed, R>.Variable("speed");
var force = (mass * (speed.Shift(-1) - speed) / dt).In<Newton>();

var solution = Problem
    .Minimize(force.Norm2Sq() * dt)
    .SubjectTo(0 <= speed <= limit, speed[0].EqualTo(0), (speed.Sum() * dt).EqualTo(distance))
    .Solve();

Console.WriteLine($"status: {solution.Status}");
Console.WriteLine($"top speed: {solution[speed].ToArray().Max():f2} {speed.Unit}");
Console.WriteLine($"greatest force: {force.Evaluate((speed, solution[speed])).ToArray().Max():f0} {force.Unit}");
return solution.Status == SolveStatus.Converged ? 0 : 1;

[Size(100), Step(1, 10)] internal struct Time : IAxis<Second>;

internal struct Speed : IUnit<Per<Meter, Second>>;
