using Termwise.Codegen;
using Termwise.Core;

namespace Termwise;

/// <summary>The current values of some inputs, and the programs that read them.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly Inputs inputs;
    private readonly Backend backend;
    private readonly Dictionary<string, int> offsets;
    private readonly Dictionary<string, NdArray> given = [];
    private readonly List<CompiledProgram> programs = [];
    private readonly double[] point;
    private bool disposed;

    public Workspace(Inputs inputs, CompileOptions options)
    {
        (this.inputs, backend, Threads) = (inputs, options.Backend, options.Threads ?? Environment.ProcessorCount);
        offsets = Packed.Offsets(inputs.Variables);
        point = new double[Packed.Length(inputs.Variables)];
    }

    public int Threads { get; }

    /// <summary>The variables in one flat vector; 0 where none was given.</summary>
    public ReadOnlySpan<double> Point => point;

    public int OffsetOf(Node variable) => offsets[Inputs.NameOf(variable)];

    public bool HasValue(Node leaf) => given.ContainsKey(Inputs.NameOf(leaf));

    public Tensor ValueOf(string name) =>
        (given.GetValueOrDefault(name) ?? Inputs.Fit(inputs[name], 0)).ToTensor();

    /// <summary>Gives one of the inputs a value that has been through <see cref="Inputs.Fit"/>.</summary>
    public void Set(Node leaf, NdArray value)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        var name = Inputs.NameOf(leaf);
        given[name] = value;
        if (leaf.Op.IsVariable)
        {
            value.Real.CopyTo(point.AsSpan(offsets[name]));
            value.Imaginary.CopyTo(point.AsSpan(offsets[name] + value.Count));
        }
        else
        {
            programs.ForEach(program => program.SetParameter(name, value.Real, value.Imaginary));
        }
    }

    /// <summary>A program that follows the parameters from now on, and ends with this workspace.</summary>
    public CompiledProgram Compile(Node[][] varying, Node[][] outputs)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        var program = Boundary.Guard(() => Translate(new Signature(varying, inputs.Parameters, outputs)));
        programs.Add(program);
        foreach (var name in inputs.Parameters.Where(HasValue).Select(Inputs.NameOf))
        {
            program.SetParameter(name, given[name].Real, given[name].Imaginary);
        }

        return program;
    }

    public void Dispose()
    {
        disposed = true;
        programs.ForEach(program => program.Dispose());
    }

    private CompiledProgram Translate(Signature signature) => backend switch
    {
        Backend.Jit => Compiler.Jit(signature, Threads),
        Backend.Interpreter => Compiler.Interpret(signature),
        Backend.C => Compiler.C(signature),
        _ => throw new TermwiseException($"there is no backend '{backend}'"),
    };
}
