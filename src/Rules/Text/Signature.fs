/// How the built-in operators are called, in rule files and in model files alike.
module internal Termwise.Rules.Signature

open Termwise.Core

let slice: Op = Move(Movements.slice, Attr.Absent)

let stack: Op = Move(Movements.stack, Attr.Absent)

let gather: Op = Indexed(Indexing.Gather, Blame.Nowhere)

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

/// Where the list stands among the arguments of a call that has one.
let listPosition (kind: Op) (operands: int) : int = if kind.IsCall || kind.IsIndexed then operands else 1

let operandNames (kind: Op) : string list =
    match kind, Op.arity kind with
    | Call(definition, _), _ -> definition.Heading.Operands
    | Routine { Kernel = Kernel.Interpolation _ }, _ -> [ "x"; "xs"; "ys" ]
    | _, struct (1, _) -> [ "x" ]
    | _, struct (fewest, _) -> List.init fewest (fun position -> string (char (int 'a' + position)))

/// A call's operands, and the argument that holds its axes, amounts, shape or marks. `inject` keeps its slice.
let split (call: Syntax) (name: string) (kind: Op) (arguments: Syntax[]) : Syntax[] * Syntax option =
    let struct (count, _), operands = Op.arity kind, String.concat ", " (operandNames kind)
    let optional (first: string) (list: string) = $"{first}) or {name}({first}, {list}", count, count + 1
    let usage, least, most =
        match Op.takes kind with
        | Takes.Nothing when kind.IsIndexed -> "x, index", 2, 1 + Shape.MaxAxes
        | Takes.Nothing -> operands, count, count
        | Takes.Marks -> "condition, [marks], first, second, …", 3, System.Int32.MaxValue
        | Takes.Axes
        | Takes.Order -> optional operands "[axes]"
        | Takes.Axis -> optional operands "axis"
        | Takes.Parts -> optional "[a, b]" "axis"
        | Takes.Amounts -> operands + ", [amounts]", count + 1, count + 1
        | Takes.Regrouping
        | Takes.Repetition -> "x, [shape]", 2, 2
        | Takes.Lengths -> "values, index, n", 3, 2 + Shape.MaxAxes
        | Takes.Slice -> "part, base[slice]", 2, 2
    checkCount call name usage least most arguments.Length
    let position = listPosition kind (if kind.IsIndexed then arguments.Length - 1 else count)
    match Op.takes kind, Array.tryItem position arguments with
    | (Takes.Nothing | Takes.Slice), _ -> arguments, None
    | Takes.Parts, axis ->
        match arguments[0].Form with
        | Form.List parts when parts.Length > 0 -> parts, axis
        | _ -> Syntax.refuse arguments[0] $"'{name}' takes its parts as a list, as in {name}([a, b])"
    | _, Some list -> Array.removeAt position arguments, Some list
    | _, None -> arguments, None

/// The base and the slice of an injection's second argument.
let rec target (argument: Syntax) : Syntax * Selector[] =
    match argument.Form with
    | Form.Slice(subject, selectors) -> subject, selectors
    | Form.Group inner -> target inner
    | _ -> Syntax.refuse argument "the second argument of 'inject' is the slice to replace, as in base[1:9]"

/// The name of the function that is the first argument of `scan`.
let step (argument: Syntax) : string =
    match argument.Form with
    | Form.Name name -> name
    | _ -> Syntax.refuse argument "the first argument of 'scan' is the name of a 'def' or a function, with no brackets"

/// The arguments of a form that only models have, as a message shows them, and how few and how many there may be.
let tryForm (name: string) : (string * int * int) option =
    match name with
    | "grad" -> Some("f, x", 2, 2)
    | "diff" -> Some("e, x) or diff(e, x, direction", 2, 3)
    | "subst" -> Some("e, x, value", 3, 3)
    | "taylor" -> Some("e, x, point, degree", 4, 4)
    | "integrate" -> Some("e, x", 2, 2)
    | "expand"
    | "horner" -> Some("e", 1, 1)
    | "scan" -> Some("f, start, n", 3, System.Int32.MaxValue)
    | _ -> None

let formNames: string list = [ "grad"; "diff"; "subst"; "taylor"; "integrate"; "expand"; "horner"; "scan" ]
