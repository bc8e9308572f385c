namespace Termwise.Runtime;

/// <summary>
/// A product cut into tasks along its longest side. Cuts of the rows share one packed right factor. Cuts of the depth
/// each sum into their own result, and these are added in order. No cut depends on the number of threads.
/// </summary>
internal sealed unsafe class ProductPlan : StagedPlan
{
    private const int MostTasks = 32;

    /// <summary>The least work of a task, in multiplications, with a double's trip from memory as eight.</summary>
    private const long TaskWork = 1 << 19;

    private readonly ProductShape shape;
    private readonly Side side;
    private readonly int part, tasks;
    private readonly BlockProduct whole, last;

    public ProductPlan(ProductShape shape)
    {
        this.shape = shape;
        side = shape.Depth > 4L * Math.Max(shape.Rows, shape.Columns) ? Side.Depth
            : shape.Columns > 4L * shape.Rows ? Side.Columns
            : Side.Rows;
        var length = side == Side.Rows ? shape.Rows : side == Side.Depth ? shape.Depth : shape.Columns;
        var work = shape.Depth * ((double)ResultLength + 8.0 * (shape.Rows + shape.Columns));
        var wanted = (long)Math.Clamp(work / TaskWork, 1, side == Side.Depth ? MostTasks / 2 : MostTasks);
        part = (int)Math.Min(length, Lanes.RoundUp(Lanes.Cover(length, wanted), side == Side.Columns ? 192 : 48));
        tasks = (int)Lanes.Cover(length, part);
        WorthSharing = tasks > 1;
        (whole, last) = (Block(part), Block(length - (tasks - 1) * part));

        if (side == Side.Rows)
        {
            SharedLength = whole.PackedLength + last.PackedLength;
            FixedStages = SharedLength > 0 ? 1 : 0;
        }
        else
        {
            SharedLength = side == Side.Depth ? (tasks - 1) * ResultLength : 0;
            ScratchLength = Math.Max(whole.PackedLength, last.PackedLength);
        }

        Stages = SharedLength > 0 ? 2 : 1;

        BlockProduct Block(int size) => new(side switch
        {
            Side.Rows => shape with { Rows = size },
            Side.Depth => shape with { Depth = size },
            _ => shape with { Columns = size },
        });
    }

    private enum Side
    {
        Rows,
        Depth,
        Columns,
    }

    private long ResultLength => (long)shape.Rows * shape.Columns;

    public override int Tasks(int stage) => stage == FixedStages ? tasks : 1;

    public override void Run(int stage, int first, int end, Operands operands, nint shared, nint scratch)
    {
        for (var task = first; task < end; task++)
        {
            if (stage < FixedStages)
            {
                if (tasks > 1)
                {
                    whole.Pack(operands.Second, shared);
                }

                last.Pack(operands.Second, At(shared, whole.PackedLength));
            }
            else if (stage == FixedStages)
            {
                Multiply(task, operands, shared, scratch);
            }
            else
            {
                AddParts((double*)shared, (double*)operands.Result);
            }
        }
    }

    private static nint At(nint address, long offset) => (nint)((double*)address + offset);

    private void Multiply(int task, Operands operands, nint shared, nint scratch)
    {
        var (left, right, result, _) = operands;
        var (block, start) = (task < tasks - 1 ? whole : last, (long)task * part);
        if (side == Side.Rows)
        {
            var packed = At(shared, task < tasks - 1 ? 0 : whole.PackedLength);
            block.Run(At(left, start * shape.Left.Row), right, packed, At(result, start * shape.Columns), false);
            return;
        }

        if (side == Side.Columns)
        {
            (right, result) = (At(right, start * shape.Right.Column), At(result, start));
        }
        else
        {
            (left, right) = (At(left, start * shape.Left.Column), At(right, start * shape.Right.Row));
            result = task == 0 ? result : At(shared, (task - 1) * ResultLength);
        }

        block.Pack(right, scratch);
        block.Run(left, right, scratch, result, false);
    }

    private void AddParts(double* parts, double* result)
    {
        for (var task = 1; task < tasks; task++)
        {
            Sums.Add(parts + (task - 1) * ResultLength, result, ResultLength);
        }
    }
}
