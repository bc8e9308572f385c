using System.Reflection;
using System.Reflection.Emit;

namespace Termwise.Runtime;

/// <summary>
/// Writes a method of vector arithmetic. Butterflies and matrix tiles are written this way because each comes in many
/// sizes, all of which must be unrolled into registers with constant offsets. Offsets count doubles.
/// </summary>
internal sealed class VectorCode
{
    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly int width;
    private readonly Type vector;
    private readonly Dictionary<string, MethodInfo> operations = [];

    /// <summary>Starts a method whose arguments are all addresses or counts. It does nothing if the first is 0.</summary>
    public VectorCode(string name, int width, int arguments)
    {
        // A delegate that is closed over a first argument is called with no thunk.
        var types = new Type[arguments + 1];
        Array.Fill(types, typeof(nint));
        types[0] = typeof(object);
        method = new DynamicMethod(name, null, types, typeof(VectorCode).Module, true) { InitLocals = false };
        il = method.GetILGenerator();
        this.width = width;
        vector = Lanes.VectorType(width);
        var start = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Brtrue, start);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(start);
    }

    public static LocalBuilder[] Each(int count, Func<int, LocalBuilder> make)
    {
        var locals = new LocalBuilder[count];
        for (var i = 0; i < count; i++)
        {
            locals[i] = make(i);
        }

        return locals;
    }

    /// <summary>An <paramref name="idle"/> call on another thread compiles the method while planning goes on.</summary>
    public TDelegate Finish<TDelegate>(Action<TDelegate> idle)
        where TDelegate : Delegate
    {
        il.Emit(OpCodes.Ret);
        var kernel = method.CreateDelegate<TDelegate>(null);
        ThreadPool.UnsafeQueueUserWorkItem(idle, kernel, preferLocal: false);
        return kernel;
    }

    public LocalBuilder Argument(int index)
    {
        il.Emit(OpCodes.Ldarg_S, (byte)(index + 1));
        return Keep(typeof(nint));
    }

    public LocalBuilder Copy(LocalBuilder value)
    {
        il.Emit(OpCodes.Ldloc, value);
        return Keep(value.LocalType);
    }

    public LocalBuilder Count(long value)
    {
        Push(value);
        return Keep(typeof(nint));
    }

    public void Advance(LocalBuilder address, long doubles)
    {
        Push(address, doubles);
        il.Emit(OpCodes.Stloc, address);
    }

    /// <summary>An address plus the bytes that an entry of a table of longs gives.</summary>
    public LocalBuilder Displace(LocalBuilder address, LocalBuilder table, int entry)
    {
        il.Emit(OpCodes.Ldloc, address);
        Push(table, entry);
        il.Emit(OpCodes.Ldind_I8);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
        return Keep(typeof(nint));
    }

    /// <summary>Runs the body a positive number of times, counting down in <paramref name="times"/>.</summary>
    public void Repeat(LocalBuilder times, Action body)
    {
        var top = il.DefineLabel();
        il.MarkLabel(top);
        body();
        il.Emit(OpCodes.Ldloc, times);
        Push(1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Stloc, times);
        il.Emit(OpCodes.Ldloc, times);
        il.Emit(OpCodes.Brtrue, top);
    }

    public void If(LocalBuilder nonzero, Action body)
    {
        var end = il.DefineLabel();
        il.Emit(OpCodes.Ldloc, nonzero);
        il.Emit(OpCodes.Brfalse, end);
        body();
        il.MarkLabel(end);
    }

    public LocalBuilder Constant(double value)
    {
        PushConstant(value);
        return Keep(vector);
    }

    public LocalBuilder Broadcast(LocalBuilder address, long offset)
    {
        Push(address, offset);
        il.Emit(OpCodes.Ldind_R8);
        Call(nameof(Lanes64.All));
        return Keep(vector);
    }

    public LocalBuilder Load(LocalBuilder address, long offset, int lanes = int.MaxValue)
    {
        Push(address, offset);
        Access(OpCodes.Ldobj, nameof(Lanes64.LoadFirst), lanes);
        return Keep(vector);
    }

    public void Store(LocalBuilder address, long offset, LocalBuilder value, int lanes = int.MaxValue)
    {
        Push(address, offset);
        il.Emit(OpCodes.Ldloc, value);
        Access(OpCodes.Stobj, nameof(Lanes64.StoreFirst), lanes);
    }

    /// <summary>Stores the sum of the lanes.</summary>
    public void StoreSum(LocalBuilder address, long offset, LocalBuilder value)
    {
        Push(address, offset);
        Call(nameof(Lanes64.Sum), value);
        il.Emit(OpCodes.Stind_R8);
    }

    public LocalBuilder Negate(LocalBuilder a) => Apply(nameof(Lanes64.Negate), a);

    public LocalBuilder Add(LocalBuilder a, LocalBuilder b) => Apply(nameof(Lanes64.Add), a, b);

    public LocalBuilder Subtract(LocalBuilder a, LocalBuilder b) => Apply(nameof(Lanes64.Subtract), a, b);

    public LocalBuilder Multiply(LocalBuilder a, LocalBuilder b) => Apply(nameof(Lanes64.Multiply), a, b);

    public LocalBuilder MultiplyAdd(LocalBuilder a, LocalBuilder b, LocalBuilder c) =>
        Apply(nameof(Lanes64.MultiplyAdd), a, b, c);

    public LocalBuilder MultiplySubtractFrom(LocalBuilder a, LocalBuilder b, LocalBuilder c) =>
        Apply(nameof(Lanes64.MultiplySubtractFrom), a, b, c);

    public void Accumulate(LocalBuilder sum, LocalBuilder term)
    {
        Call(nameof(Lanes64.Add), sum, term);
        il.Emit(OpCodes.Stloc, sum);
    }

    /// <summary>sum += a·b.</summary>
    public void Accumulate(LocalBuilder sum, LocalBuilder a, LocalBuilder b)
    {
        Call(nameof(Lanes64.MultiplyAdd), a, b, sum);
        il.Emit(OpCodes.Stloc, sum);
    }

    /// <summary>The columns of a square of vectors.</summary>
    public LocalBuilder[] Transpose(LocalBuilder[] rows)
    {
        var columns = new LocalBuilder[width];
        for (var parity = 0; parity < 2; parity++)
        {
            var pairs = new LocalBuilder[width / 2];
            for (var i = 0; i < pairs.Length; i++)
            {
                pairs[i] = Apply(
                    parity == 0 ? nameof(Lanes64.EvenLanes) : nameof(Lanes64.OddLanes), rows[2 * i], rows[2 * i + 1]);
            }

            for (var span = 1; span < pairs.Length; span *= 2)
            {
                var before = (LocalBuilder[])pairs.Clone();
                for (var i = 0; i < pairs.Length / 2; i++)
                {
                    pairs[i] = Apply(nameof(Lanes64.EvenPairs), before[2 * i], before[2 * i + 1]);
                    pairs[pairs.Length / 2 + i] = Apply(nameof(Lanes64.OddPairs), before[2 * i], before[2 * i + 1]);
                }
            }

            for (var i = 0; i < pairs.Length; i++)
            {
                columns[2 * i + parity] = pairs[i];
            }
        }

        return columns;
    }

    /// <summary>start + Σ weight·value, as one expression, since the JIT keeps track of only so many locals.</summary>
    public LocalBuilder Combine(LocalBuilder? start, LocalBuilder[] values, double[] weights)
    {
        for (var i = 0; i < values.Length; i++)
        {
            il.Emit(OpCodes.Ldloc, values[i]);
            PushConstant(weights[i]);
        }

        if (start is null)
        {
            Call(nameof(Lanes64.Multiply));
        }
        else
        {
            Call(nameof(Lanes64.MultiplyAdd), start);
        }

        for (var i = 1; i < values.Length; i++)
        {
            Call(nameof(Lanes64.MultiplyAdd));
        }

        return Keep(vector);
    }

    private LocalBuilder Apply(string operation, params ReadOnlySpan<LocalBuilder> operands)
    {
        Call(operation, operands);
        return Keep(vector);
    }

    private void Call(string operation, params ReadOnlySpan<LocalBuilder> operands)
    {
        foreach (var operand in operands)
        {
            il.Emit(OpCodes.Ldloc, operand);
        }

        if (!operations.TryGetValue(operation, out var target))
        {
            operations[operation] = target = Lanes.Method(width, operation);
        }

        il.Emit(OpCodes.Call, target);
    }

    private void Access(OpCode whole, string partial, int lanes)
    {
        if (lanes >= width)
        {
            il.Emit(whole, vector);
            return;
        }

        il.Emit(OpCodes.Ldc_I4, lanes);
        Call(partial);
    }

    private void PushConstant(double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        Call(nameof(Lanes64.All));
    }

    private void Push(LocalBuilder address, long doubles)
    {
        il.Emit(OpCodes.Ldloc, address);
        Push(doubles * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    private void Push(long value)
    {
        il.Emit(OpCodes.Ldc_I8, value);
        il.Emit(OpCodes.Conv_I);
    }

    private LocalBuilder Keep(Type type)
    {
        var local = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }
}
