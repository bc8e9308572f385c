using Termwise.Core;
using Termwise.Rules;

namespace Termwise;

/// <summary>
/// Rewrite rules, which simplify, stabilise and differentiate. It is immutable and safe to share between threads.
/// Users' rules are tested before their first use, and a refuted one is refused unless it is <see cref="Trusted"/>.
/// </summary>
public sealed partial class RuleSet
{
    private readonly Lazy<RuleBook> book;
    private readonly Lazy<Vocabulary> vocabulary;

    /// <summary>The users' rules that must pass their tests before use.</summary>
    private readonly Rule[] untrusted;

    private RuleSet(Rule[] rules, IEnumerable<Function> functions, IEnumerable<Rule> untrusted)
    {
        book = new(new RuleBook(rules.ToFSharpList(), functions.ToFSharpList()));
        vocabulary = new(() => Prelude.vocabulary().With(Functions));
        this.untrusted = [.. untrusted.Intersect<Rule>(rules, ReferenceEqualityComparer.Instance)];
    }

    private RuleSet() => (book, vocabulary, untrusted) = (new(Shipped.book), new(Prelude.vocabulary), []);

    /// <summary>The shipped rules.</summary>
    public static RuleSet Default { get; } = new();

    /// <summary>The names of the rules, in the order in which they are tried.</summary>
    public IReadOnlyList<string> Names => [.. Rules.Select(rule => rule.Name)];

    internal Rule[] Rules => [.. book.Value.Rules];

    private IEnumerable<Function> Functions => book.Value.Functions;

    /// <summary>
    /// Reads <c>.rule</c> files. A folder stands for its <c>.rule</c> files, in name order. Each file may use the
    /// functions of the others.
    /// </summary>
    /// <exception cref="TermwiseException">A file is missing or has mistakes, all reported at once.</exception>
    public static RuleSet Load(params IEnumerable<string> paths) =>
        Read([.. paths.SelectMany(FilesAt).Select(path => new Source(path, Files.ReadText(path)))]);

    /// <summary>Reads rules from text in the language of <c>.rule</c> files.</summary>
    /// <exception cref="TermwiseException">The text has mistakes, which are all reported at once.</exception>
    public static RuleSet Parse(string text) => Read([new("<rules>", text)]);

    /// <summary>
    /// Both sets. The added rules are tried first and replace those of the same name, except that a shipped rule
    /// never goes before a user's or replaces it. Added functions replace those of the same name too.
    /// </summary>
    public RuleSet With(RuleSet added)
    {
        var usersFirst = added.Rules.Concat(Rules).OrderBy(rule => rule.Origin.IsShipped);
        var functions = added.Functions.Concat(Functions).DistinctBy(function => function.Heading.Name);
        return new(RuleFile.combine([.. usersFirst], []), functions, [.. added.untrusted, .. untrusted]);
    }

    /// <summary>This set without the rules of these names.</summary>
    /// <exception cref="TermwiseException">The set has no rule of one of the names.</exception>
    public RuleSet Without(params IEnumerable<string> names)
    {
        var unwanted = names.ToHashSet();
        return unwanted.Except(Names).Except(Shipped.retired).FirstOrDefault() is { } unknown
            ? throw NoSuchRule(unknown)
            : new([.. Rules.Where(rule => !unwanted.Contains(rule.Name))], Functions, untrusted);
    }

    /// <summary>The same rules, to be used without testing them. A false rule then gives wrong results.</summary>
    public RuleSet Trusted() => new(Rules, Functions, []);

    /// <summary>
    /// Calls a <c>function</c> of this set, or else an operator of the language, by its name. The set's rules and
    /// derivatives apply to the call wherever the set is in use.
    /// </summary>
    /// <exception cref="TermwiseException">There is no such function, or the operands do not suit it.</exception>
    public Expr Call(string name, params IEnumerable<Expr> operands) => Call(name, Attr.Absent, operands);

    /// <summary>The same for a function that also takes a list, such as axes.</summary>
    /// <inheritdoc cref="Call(string, IEnumerable{Expr})" path="/exception"/>
    public Expr Call(string name, IEnumerable<Expr> operands, IEnumerable<int> list) =>
        Call(name, AttrModule.ofInts(list.ToFSharpList()), operands);

    /// <summary>The rules, ready for use.</summary>
    internal RuleBook Book(int seed)
    {
        if (untrusted.Length > 0)
        {
            Vet(untrusted, seed);
        }

        return book.Value;
    }

    internal Settings SettingsFor(CompileOptions options, bool trace = false) =>
        new(Book(options.Seed), options.Simplify, trace);

    private Expr Call(string name, Attr attribute, IEnumerable<Expr> operands) => Expr.Make(() =>
        NodeModule.call(vocabulary.Value.Find(name), attribute, [.. operands.Select(operand => Expr.NodeOf(operand))]));

    private TermwiseException NoSuchRule(string name) =>
        new($"there is no rule '{name}'{Suggestion.hint(name, Names)}");

    private static RuleSet Read(Source[] sources)
    {
        var read = Boundary.Guard(() => RuleFile.read(sources));
        return new([.. read.Rules], read.Functions, read.Rules);
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var files = Directory.GetFiles(path, "*.rule", new EnumerationOptions());
        return files.Length > 0
            ? files.Order(StringComparer.Ordinal)
            : throw new TermwiseException($"{path}: the folder holds no .rule file that can be read");
    }
}
