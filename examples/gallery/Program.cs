using Termwise.Examples;

var examples = new Dictionary<string, Action>
{
    ["sense"] = Sense.Run,
    ["velocity"] = Velocity.Run,
    ["linear"] = LinearRegression.Run,
    ["groups"] = Groups.Run,
    ["logistic"] = LogisticRegression.Run,
    ["network"] = Network.Run,
    ["smile"] = Smile.Run,
    ["epidemic"] = Epidemic.Run,
    ["beam"] = Beam.Run,
    ["simulator"] = Simulator.Run,
};

if (args is not [var name] || !examples.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"Name one example: {string.Join(", ", examples.Keys)}.");
    return 2;
}

run();
return 0;
