using System.Globalization;

namespace Termwise.Cli;

/// <summary>The options that mean the same in every command that takes them.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object and nothing else" };

    public static Option<int?> Seed() =>
        Whole("--seed", "The seed of the random tests of rules (fixed by default)", least: int.MinValue);

    public static Option<int?> Whole(string name, string description, int least) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out var number) || number < least)
            {
                var limit = least < 0 ? "" : $" of at least {least}";
                result.AddError($"{name} takes a whole number{limit}, not '{text}'");
            }

            return number;
        },
    };
}
