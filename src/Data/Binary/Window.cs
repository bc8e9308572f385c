namespace Termwise.Data.Binary;

/// <summary>The next bytes of a stream. To ask for more is an error.</summary>
internal class Window(Stream inner, long length) : ForwardStream
{
    private long position;

    public override bool CanSeek => inner.CanSeek;

    public override long Length => length;

    public override long Position
    {
        get => position;
        set => (inner.Position, position) = (inner.Position + value - position, value);
    }

    public override int Read(Span<byte> buffer)
    {
        var count = inner.Read(buffer[..(int)Math.Min(buffer.Length, length - position)]);
        position += count;
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }

    public void SkipRest() => this.Skip(length - position);
}
