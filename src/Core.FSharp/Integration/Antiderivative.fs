/// Finds an antiderivative, and holds its derivative against the integrand and looks for jumps before anyone gets it.
module internal Termwise.Core.Antiderivative

open System
open System.Collections.Generic

/// The search recurses on the integrand as a tree, so a larger one is refused.
[<Literal>]
let MostOperators = 2000

[<Literal>]
let private Samples = 240

[<Literal>]
let private FewestAgreeing = 4

/// For how many values of the other inputs an antiderivative is followed along its variable.
[<Literal>]
let private Lines = 6

let private treeSize (x: Node) (root: Node) : float =
    let sizes = Dictionary<Node, float>()
    for node in fst (Reverse.dependents [| x |] [| root |]) do
        sizes[node] <- 1.0 + Array.sumBy (fun operand -> sizes.GetValueOrDefault(operand, 1.0)) node.Operands
    sizes.GetValueOrDefault root

let private largest (tensor: Tensor) : float =
    Array.append tensor.Re tensor.Im |> Array.fold (fun most value -> max most (abs value)) 0.0

/// Whether the slope is the integrand at one point, or None where that is undefined or something overflows.
/// The slope's terms may cancel, so its largest part sets the rounding that is allowed.
let private agrees (input: string -> Tensor) (integrand: Node) (found: Node) (slope: Node) : bool option =
    let gap = Draft.subtract slope integrand
    let values = Interpreter.values input [| gap; found |]
    let size = values.Values |> Seq.map largest |> Seq.filter (Double.IsNaN >> not) |> Seq.max
    if not (Tensor.isFinite values[integrand]) || size > 1e100 then
        None
    else
        Some(
            Tensor.isFinite values[found]
            && largest values[gap] <= 1e-8 * largest values[integrand] + 1e-11 * size
        )

/// Values for all inputs. Most are of moderate size, and the others look for a domain that lies far out or close in.
let private points (inputs: Node[]) : seq<string -> Tensor> =
    let random = Random 1
    Seq.init Samples (fun index ->
        let decades = if index % 3 = 2 then 8.0 else 1.5
        let value () = float (2 * random.Next 2 - 1) * 10.0 ** (decades * (random.NextDouble() - 0.5))
        let tensor (input: Node) =
            Tensor.init input.Element input.Shape (fun _ -> Numerics.Complex(value (), value ()))
        let given = inputs |> Array.map (fun input -> Op.name input.Op, tensor input) |> dict
        fun name -> given[name])

let private isVerified (book: RuleBook) (inputs: Node[]) (integrand: Node) (x: Node) (found: Node) : bool =
    let slope = Build.run (Forward.formally book x found)
    let verdicts =
        points inputs
        |> Seq.choose (fun input -> agrees input integrand found slope)
        |> Seq.truncate (Samples / 6)
        |> List.ofSeq
    verdicts.Length >= FewestAgreeing && List.forall id verdicts

let private tryFindJump (inputs: Node[]) (integrand: Node) (x: Node) (found: Node) : float option =
    let together = Build.run (Build.internAll [| x; integrand; found |])
    let along (others: string -> Tensor) (node: Node) (point: float) =
        (Interpreter.evaluate (fun name -> if name = Op.name x.Op then Tensor.real [] [| point |] else others name) [|
            node
        |])[0]
    points inputs
    |> Seq.truncate (if inputs.Length = 1 then 1 else Lines)
    |> Seq.tryPick (fun others -> Continuity.tryFindJump (along others) together[0] together[1] together[2])

/// `integrand` and `x` are interned together.
let find (book: RuleBook) (integrand: Node) (x: Node) : Node =
    let refuse (cause: string) =
        raise (IllFormedException $"no antiderivative in '{Op.name x.Op}' was found{cause}")
    if treeSize x integrand > MostOperators then
        refuse $": the integrand has more than {MostOperators} operators"
    else
        let inputs = Graph.inputs [| integrand; x |] |> Array.distinctBy _.Op
        match Integrator(book).Integrate(integrand, x) with
        | Some found when isVerified book inputs integrand x found ->
            match tryFindJump inputs integrand x found with
            | Some point ->
                let place = point.ToString("G6", Globalization.CultureInfo.InvariantCulture)
                refuse (
                    " that has no jump where the integrand is bounded"
                    + (if inputs.Length = 1 then $", as at {place}" else "")
                )
            | None -> Draft.like integrand found
        | _ -> refuse ""
