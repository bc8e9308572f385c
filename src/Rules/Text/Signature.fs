/// How the built-in operators are called, in rule files and in model files alike.
module internal Termwise.Rules.Signature

open Termwise.Core

let slice: Op = Move(Movements.slice, Attr.Absent)

/// Symbols and slices have syntax of their own.
let private isCalled (kind: Op) : bool = System.Char.IsLetter (Op.head kind).[0] && Op.head kind <> Op.head slice

let names: seq<string> = Operators.all |> Seq.filter isCalled |> Seq.map Op.head

let tryFind (name: string) : Op option = Operators.tryFind name |> Option.filter isCalled

/// The value of `pi` or `inf`.
let tryConstant (name: string) : float option =
    match name with
    | "pi" -> Some System.Math.PI
    | "inf" -> Some infinity
    | _ -> None

/// Refuses a call with too few or too many arguments. `usage` shows them.
let checkCount (call: Syntax) (name: string) (usage: string) (least: int) (most: int) (count: int) : unit =
    if count < least || count > most then
        let given = if count = 1 then "1 argument" else $"{count} arguments"
        Syntax.refuse call $"'{name}' is called as {name}({usage}), and this call has {given}"

/// A call's operands, and the argument that holds its axes, amounts, shape or marks. `inject` keeps its slice.
let split (call: Syntax) (name: string) (kind: Op) (arguments: Syntax[]) : Syntax[] * Syntax option =
    let struct (operands, _) = Op.arity kind
    let usage, least, most =
        match Op.takes kind with
        | Takes.Nothing -> (if operands = 1 then "x" else "a, b"), operands, operands
        | Takes.Marks -> "condition, [marks], first, second, …", 3, System.Int32.MaxValue
        | Takes.Axes
        | Takes.Order -> "x) or " + name + "(x, [axes]", 1, 2
        | Takes.Axis -> "x) or " + name + "(x, axis", 1, 2
        | Takes.Amounts -> "x, [amounts]", 2, 2
        | Takes.Regrouping
        | Takes.Repetition -> "x, [shape]", 2, 2
        | Takes.Slice -> "part, base[slice]", 2, 2
    checkCount call name usage least most arguments.Length
    match Op.takes kind with
    | Takes.Nothing
    | Takes.Slice -> arguments, None
    | _ -> if arguments.Length > 1 then Array.removeAt 1 arguments, Some arguments[1] else arguments, None

/// The base and the slice of an injection's second argument.
let rec target (argument: Syntax) : Syntax * Selector[] =
    match argument.Form with
    | Form.Slice(subject, selectors) -> subject, selectors
    | Form.Group inner -> target inner
    | _ -> Syntax.refuse argument "the second argument of 'inject' is the slice to replace, as in base[1:9]"

/// The arguments of a calculus form as a message shows them, and how few and how many there may be.
let tryCalculus (name: string) : (string * int * int) option =
    match name with
    | "grad" -> Some("f, x", 2, 2)
    | "diff" -> Some("e, x) or diff(e, x, direction", 2, 3)
    | "subst" -> Some("e, x, value", 3, 3)
    | "taylor" -> Some("e, x, point, degree", 4, 4)
    | "integrate" -> Some("e, x", 2, 2)
    | "expand"
    | "horner" -> Some("e", 1, 1)
    | _ -> None

let calculusNames: string list = [ "grad"; "diff"; "subst"; "taylor"; "integrate"; "expand"; "horner" ]
