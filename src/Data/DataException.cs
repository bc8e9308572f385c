namespace Termwise.Data;

/// <summary>A file or an array that cannot be used. The message is for the user: the place, then the cause.</summary>
/// <remarks>Readers that do not know the place throw <see cref="InvalidDataException"/> with the cause alone.</remarks>
internal sealed class DataException(string place, string cause, Exception? inner = null)
    : Exception($"{place}: {cause}", inner)
{
    /// <summary>The same fault, with advice after its cause.</summary>
    public DataException Advising(string advice) => new(place, $"{cause}; {advice}", this);
}
