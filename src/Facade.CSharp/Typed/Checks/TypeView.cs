namespace Termwise.Typed.Checks;

/// <summary>
/// A shape, axis or unit type, seen by reflection or by the compiler. The analyzer compiles this folder too, so a
/// check says the same at compile time and at run time.
/// </summary>
internal abstract class TypeView
{
    /// <summary>The name of one of our own types, without its arguments. Null for a user's type.</summary>
    public abstract string? OwnName { get; }

    public abstract IReadOnlyList<TypeView> Arguments { get; }

    /// <summary>The argument with which the type implements one of our generic interfaces.</summary>
    public abstract TypeView? Implements(string name);

    /// <summary>The arguments of one of our attributes on the type.</summary>
    public abstract double[]? Attribute(string name);
}
