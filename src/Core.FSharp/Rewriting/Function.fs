namespace Termwise.Core

/// What a `function` statement says after its name.
[<NoComparison>]
type Equation = {
    /// The name that stands for the call's list of numbers, if it takes one.
    List: string option
    /// Each sees those before it.
    Locals: (string * Pattern) list
    Result: Pattern
    /// What the operands must be, and its text.
    Guard: Guard
    Condition: string
}

/// An operator that a rule file defines.
[<Sealed>]
type Function(heading: Heading, equation: Equation) =
    inherit Definition(heading)

    member _.Equation: Equation = equation

    override _.Body(attribute, operands) =
        let given = [
            for name, operand in Seq.zip heading.Operands operands -> name, Binding.Operand operand
            for name in Option.toList equation.List -> name, Binding.Attr attribute
        ]
        let withLocal (bindings: Bindings) (name: string, pattern: Pattern) =
            (name, Binding.Operand(Bindings.asWritten bindings pattern)) :: bindings
        if not (Bindings.holds given equation.Guard) then
            raise (
                IllFormedException $"'{heading.Name}' takes operands only where it is known that {equation.Condition}"
            )
        try
            Bindings.asWritten (List.fold withLocal given equation.Locals) equation.Result
        with :? IllFormedException as fault when System.Char.IsLetter heading.Name[0] ->
            raise (IllFormedException $"{fault.Message}, in '{heading.Name}'")
