/// Every shipped rule fires in the whole pipeline on some input, so none is hidden by an earlier one.
module Core.Tests.FiringTests

open System
open Termwise.Core
open Termwise.Rules
open Xunit

let private operands =
    "x; y; t; p; u; v; w; d; a; b; c; z; s; m; sum(z); exp(u); exp(v); 2 + v^2; abs(w); floor(w); 0; 2; 3; 4; -2; 0 * u; broadcast(0, [4]); broadcast(0, [2000]); u[:2]; v[:2]; u[:1]"
        .Split
        ';'
    |> Array.map (parse >> simplify)

let private attributes (kind: Op) =
    let lists = List.map Attr.ofInts
    match Op.takes kind with
    | Takes.Marks -> lists [ [ 0 ]; [ 0; 1 ]; [ 0; 1; 2 ]; [ 0; 1; 2; 3 ] ]
    | Takes.Slice -> [ Attr.Cuts [ Stride(1, 2, 1) ]; Attr.Cuts [ Stride(3, 4, -1) ] ]
    | Takes.Regrouping
    | Takes.Lengths
    | Takes.Repetition -> lists [ [ 4 ]; [ 4; 4 ]; [ 2; 2 ]; [ 1; 4 ]; [ 2; 4; 4 ] ]
    | Takes.Order -> lists [ [ 1; 0 ]; [ 0 ] ]
    | Takes.Nothing
    | Takes.Axes
    | Takes.Axis
    | Takes.Parts
    | Takes.Amounts -> lists [ []; [ 0 ]; [ 0 ]; [ 1 ]; [ 0; 1 ] ]

let rec private choices (pattern: Pattern) : (string * Binding list) list =
    let named (name: string) = name, [ for operand in operands -> Binding.Operand operand ]
    match pattern with
    | Pattern.Name name -> [ named name ]
    | Pattern.Operation(Indexed _ as kind, attribute, array :: indices) when not indices.IsEmpty ->
        let index = Binding.Operand(Draft.parameter "index" Real [ 4 ])
        [ for name, _ in List.collect choices indices -> name, [ index ] ]
        @ choices (Pattern.Operation(kind, attribute, [ array ]))
    | Pattern.Operation(kind, AttributePattern.Name name, parts) ->
        (name, List.map Binding.Attr (attributes kind)) :: List.collect choices parts
    | Pattern.Operation(_, AttributePattern.Entries entries, parts) ->
        let numbers = [ for value in [ 0.0; 1.0; 4.0 ] -> Binding.Operand(Draft.number value) ]
        [ for name, _ in List.collect choices entries -> name, numbers ] @ List.collect choices parts
    | _ -> List.collect choices (Rewrite.operands pattern)

/// A rule that goes by cost may need the parts of its other side to be in the graph already.
let private inputs (random: Random) (rewrite: Rewrite) =
    let names = choices rewrite.From |> List.distinctBy fst
    Seq.init 60_000 (fun _ -> [ for name, options in names -> name, options[random.Next options.Length] ])
    |> Seq.choose (fun bindings ->
        try
            if Bindings.holds bindings rewrite.Rule.Guard then
                let side, other = Bindings.instantiate bindings rewrite.From, Bindings.instantiate bindings rewrite.To
                let misfit = Draft.subtract (Draft.apply Functions.exp side) (Draft.number 0.5)
                Some(call "norm1" misfit, if random.Next 2 = 0 then other.Operands else [| other |])
            else
                None
        with :? IllFormedException ->
            None)
    |> Seq.truncate 300

let private fires (rule: Rule) (objective: Node, company: Node[]) =
    let derive (roots: Node[]) = Reverse.gradient book roots[0] (variablesOf objective)
    [ [| objective |]; Array.append [| objective |] company ]
    |> List.exists (fun roots ->
        (Pipeline.optimise settings roots derive).Journal.Fired |> Array.exists (fst >> (=) rule.Name))

[<Fact>]
let ``Every shipped rule fires on some input`` () =
    let idle =
        Shipped.rules ()
        |> Array.filter (fun rule -> not rule.Kind.IsIntegral)
        |> Array.filter (fun rule ->
            not (Rewrite.ofRule rule |> Seq.collect (inputs (Random 1)) |> Seq.exists (fires rule)))
    Assert.True(Array.isEmpty idle, "These never fired: " + String.Join(", ", idle |> Array.map _.Name))

[<Fact>]
let ``Every entry of the integral table serves for its own left side`` () =
    let numbers (a: float) = [ "a", a; "b", 0.5; "c", 3.0; "d", 0.25; "n", 3.0 ]
    let x = parse "x"
    let bindingsWith (a: float) =
        ("x", Binding.Operand x)
        :: [ for name, value in numbers a -> name, Binding.Operand(Draft.number value) ]
    let table, others = Shipped.rules () |> Array.partition _.Kind.IsIntegral
    for rule in table do
        let bindings =
            [ 2.0; -2.0 ]
            |> List.map bindingsWith
            |> List.find (fun bindings -> Bindings.holds bindings rule.Guard)
        let alone = RuleFile.book (Array.append [| rule |] others)
        let found = Build.run (Calculus.integrate alone (Bindings.instantiate bindings rule.Left) x)
        Assert.True(sameValue found (Bindings.instantiate bindings rule.Right), rule.Name)
