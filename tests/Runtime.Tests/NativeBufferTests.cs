namespace Termwise.Runtime.Tests;

public class NativeBufferTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(4096)]
    [InlineData(70_000)]
    [InlineData(1 << 18)]
    public void A_buffer_is_zeroed_and_aligned_and_cannot_be_used_once_disposed(int length)
    {
        for (var round = 0; round < 70; round++)
        {
            var buffer = new NativeBuffer(length);
            Assert.Equal((length, 0, -1), (buffer.Span.Length, buffer.Address % 64, buffer.Span.IndexOfAnyExcept(0)));
            buffer.Span.Fill(1);
            buffer.Dispose();
            buffer.Dispose();
            Assert.Throws<ObjectDisposedException>(() => buffer.Address);
        }
    }
}
