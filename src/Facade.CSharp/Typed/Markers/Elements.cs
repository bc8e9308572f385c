namespace Termwise.Typed;

/// <summary><see cref="R"/> or <see cref="C"/>.</summary>
public interface IElement;

/// <summary>Complex elements.</summary>
public class C : IElement
{
    private protected C()
    {
    }
}

/// <summary>
/// Real elements. Every real is complex, which is how a real and a complex operand give a complex result.
/// </summary>
public sealed class R : C
{
    private R()
    {
    }
}
