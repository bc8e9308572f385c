namespace Termwise.Runtime;

/// <summary>
/// What a procedure works on: the dense row-major arrays that it reads, and then those that it writes. It must write
/// every element of the latter, which overlap nothing, and none of the former.
/// </summary>
internal readonly unsafe struct Arrays(nint table)
{
    public double* this[int position] => ((double**)table)[position];
}
