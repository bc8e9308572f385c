using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Termwise.Solvers;

/// <summary>
/// What Ipopt calls. A value that is not finite is refused, since it can crash Ipopt's linear solver. An exception
/// must not unwind through native frames, so it is kept, ends the solve, and is thrown afterwards.
/// </summary>
internal sealed unsafe class IpoptCallbacks(
    StandardForm form, ColouredMatrix jacobian, ColouredMatrix? hessian, Incumbent incumbent, Watch watch,
    double gradientScale)
{
    private readonly double[] x = Dense.Filled(form.Box.Size, double.NaN);
    private readonly double[] values = new double[form.Map.Count], weights = new double[form.Map.Count];
    private readonly Standstill standstill = new();
    private bool hasValues;

    public static nint[] Addresses =>
    [
        (nint)(delegate* unmanaged[Cdecl]<int, double*, byte, double*, nint, int>)&Objective,
        (nint)(delegate* unmanaged[Cdecl]<int, double*, byte, int, double*, nint, int>)&Constraints,
        (nint)(delegate* unmanaged[Cdecl]<int, double*, byte, double*, nint, int>)&Gradient,
        (nint)(delegate* unmanaged[Cdecl]<int, double*, byte, int, int, int*, int*, double*, nint, int>)&Jacobian,
        (nint)(delegate* unmanaged[Cdecl]<
            int, double*, byte, double, int, double*, byte, int, int*, int*, double*, nint, int>)&Hessian,
        (nint)(delegate* unmanaged[Cdecl]<
            int, int, double, double, double, double, double, double, double, double, int, nint, int>)&Progress,
    ];

    public ExceptionDispatchInfo? Failure { get; private set; }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Objective(int n, double* x, byte isNew, double* value, nint context) =>
        Guard(context, self => double.IsFinite(*value = self.ValuesAt(x)[0]));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Constraints(int n, double* x, byte isNew, int m, double* values, nint context) =>
        Guard(context, self => Deliver(self.ValuesAt(x).AsSpan(1), values));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Gradient(int n, double* x, byte isNew, double* gradient, nint context) =>
        Guard(context, self => self.FillGradient(x, new Span<double>(gradient, n)));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Jacobian(
        int n, double* x, byte isNew, int m, int count, int* rows, int* columns, double* entries, nint context) =>
        Guard(context, self => self.FillJacobian(x, count, rows, columns, entries));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Hessian(
        int n, double* x, byte isNew, double weight, int m, double* multipliers, byte areNew, int count, int* rows,
        int* columns, double* entries, nint context) =>
        Guard(context, self => self.FillHessian(x, weight, multipliers, count, rows, columns, entries));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Progress(
        int mode, int iteration, double value, double violation, double slope, double barrier, double stepNorm,
        double regularization, double dualStep, double primalStep, int trials, nint context) =>
        Guard(context, self => self.Report(iteration, value, slope, violation, barrier));

    private static int Guard(nint context, Func<IpoptCallbacks, bool> call)
    {
        var self = (IpoptCallbacks)GCHandle.FromIntPtr(context).Target!;
        try
        {
            return self.Failure is null && call(self) ? 1 : 0;
        }
        catch (Exception exception)
        {
            self.Failure = ExceptionDispatchInfo.Capture(exception);
            return 0;
        }
    }

    private static bool Deliver(Span<double> source, double* target)
    {
        source.CopyTo(new Span<double>(target, source.Length));
        return Screen(new Span<double>(target, source.Length));
    }

    /// <summary>Ipopt does not heed every refusal, so what is refused is also cleared.</summary>
    private static bool Screen(Span<double> numbers)
    {
        var isFinite = Dense.IsFinite(numbers);
        if (!isFinite)
        {
            numbers.Clear();
        }

        return isFinite;
    }

    private static bool Describe(ColouredMatrix matrix, int count, int* rows, int* columns)
    {
        matrix.Rows.CopyTo(new Span<int>(rows, count));
        matrix.Columns.CopyTo(new Span<int>(columns, count));
        return true;
    }

    /// <summary>Ipopt may stray a hair outside the bounds, where the model need not be defined.</summary>
    private void MoveTo(double* point)
    {
        for (var j = 0; j < x.Length; j++)
        {
            var inside = form.Box.Clamp(j, point[j]);
            (hasValues, x[j]) = (hasValues && inside == x[j], inside);
        }
    }

    private double[] ValuesAt(double* point)
    {
        MoveTo(point);
        if (!hasValues)
        {
            form.Map.Evaluate(x, values);
            incumbent.Offer(x, values);
            watch.Evaluations++;
            hasValues = true;
        }

        return values;
    }

    private bool FillGradient(double* point, Span<double> gradient)
    {
        MoveTo(point);
        form.Gradient(x, []).CopyTo(gradient);
        return Screen(gradient);
    }

    private bool FillJacobian(double* point, int count, int* rows, int* columns, double* entries)
    {
        if (entries is null)
        {
            return Describe(jacobian, count, rows, columns);
        }

        // The map's first row is the objective's, which is no part of this matrix.
        MoveTo(point);
        jacobian.Fill(
            (direction, change) =>
            {
                form.Map.PushForward(x, direction, weights);
                weights.AsSpan(1).CopyTo(change);
            },
            (chosen, gradient) =>
            {
                weights[0] = 0;
                chosen.CopyTo(weights.AsSpan(1));
                form.Map.PullBack(x, weights, gradient);
            },
            new Span<double>(entries, count));
        return Screen(new Span<double>(entries, count));
    }

    private bool FillHessian(
        double* point, double weight, double* multipliers, int count, int* rows, int* columns, double* entries)
    {
        if (hessian is null || entries is null)
        {
            return hessian is not null && Describe(hessian, count, rows, columns);
        }

        MoveTo(point);
        weights[0] = weight;
        new Span<double>(multipliers, form.Limits.Size).CopyTo(weights.AsSpan(1));
        Product times = (direction, change) => form.Map.HessianProduct(x, weights, direction, change);
        hessian.Fill(times, times, new Span<double>(entries, count));
        return Screen(new Span<double>(entries, count));
    }

    private bool Report(int iteration, double value, double slope, double violation, double barrier)
    {
        if (iteration > 0)
        {
            watch.Step(value, slope / gradientScale, violation);
        }

        var error = Math.Max(Math.Max(slope / gradientScale, violation), barrier);
        return watch.Interruption is null && !(hessian is null && standstill.IsReached(iteration, error));
    }
}
