/// The operators that are made of others, in a way that depends on shapes. Those that a formula can state are in the
/// prelude.
module Termwise.Core.Definitions

open Termwise.Core.Draft

let private refuse (message: string) : 'T = raise (IllFormedException message)

let private heading (name: string) (operands: string list) (takes: Takes) : Heading = {
    Name = name
    Operands = operands
    Takes = takes
    Level = 1
    IsPointwise = false
    Extends = None
}

let private define (heading: Heading) (body: Attr -> Node[] -> Node) : Definition = {
    new Definition(heading) with
        member _.Body(attribute, operands) = body attribute operands
}

/// So many positions of one axis.
let private stretch (axis: int) (first: int) (count: int) (x: Node) : Node =
    slice (Cut.along axis (Cut.stride first count 1) x.Shape) x

/// A part among zeros.
let private padded (shape: Shape) (cuts: Cut list) (part: Node) : Node =
    binary (Move(Movements.inject, Attr.Cuts cuts)) part (widen Real shape (number 0.0))

let spread: Definition =
    define (heading "spread" [ "total"; "x" ] Takes.Axes) (fun attribute x ->
        let axes = Attr.ints attribute
        let kept = (sumOver axes x[1]).Shape
        if x[0].Shape <> kept then
            refuse $"'spread' needs a total that is {Shape.describe kept}, not {Shape.describe x[0].Shape}"
        widen Real x[1].Shape (unreduced axes x[1].Shape x[0]))

/// Halves are multiplied until one element is left, so derivatives of any order divide by nothing and hold at zeros.
let private prod: Definition =
    let rec folded (axis: int) (x: Node) =
        match x.Shape[axis] with
        | 1 -> x
        | n ->
            let halves = folded axis (multiply (stretch axis 0 (n / 2) x) (stretch axis (n / 2) (n / 2) x))
            if n % 2 = 0 then halves else multiply halves (stretch axis (n - 1) 1 x)
    define (heading "prod" [ "x" ] Takes.Axes) (fun attribute x ->
        let axes = Attr.ints attribute
        let kept = (sumOver axes x[0]).Shape
        List.fold (fun rest axis -> folded axis rest) x[0] axes |> Movements.reshaped kept)

let private diag: Definition =
    define (heading "diag" [ "x" ] Takes.Nothing) (fun _ x ->
        match x[0].Shape with
        | [ n ] ->
            let square = Typing.valid [ n; n ]
            padded [ n * n ] [ Cut.stride 0 n (n + 1) ] x[0] |> Movements.reshaped square
        | [ m; n ] -> Movements.reshaped [ m * n ] x[0] |> slice [ Cut.stride 0 (min m n) (n + 1) ]
        | shape -> refuse $"'diag' takes a vector or a matrix, not {Shape.describe shape}")

/// |∇x|² by forward differences, which are 0 at the far edge.
let private steepness: Definition =
    define (heading "steepness" [ "x" ] Takes.Axes) (fun attribute operands ->
        let x, axes = operands[0], Attr.ints attribute
        let square (axis: int, n: int) =
            subtract (stretch axis 1 (n - 1) x) (stretch axis 0 (n - 1) x)
            |> padded x.Shape (Cut.along axis (Cut.stride 0 (n - 1) 1) x.Shape)
            |> unary (Arithmetic Abs2)
        let lengths = List.zip axes (Shape.along axes x.Shape) |> List.filter (fun (_, n) -> n > 1)
        widen Real x.Shape (sum (Array.ofList (List.map square lengths))))

/// A sum of shifted copies, one for each element of the kernel that can meet the array.
let private byStencil (x: Node) (kernel: Node) : Node =
    let taps (n: int) (k: int) = [ max 0 ((k - 1) / 2 - n + 1) .. min (k - 1) ((k - 1) / 2 + n - 1) ]
    let term (tap: int list) =
        let amounts = List.map2 (fun position k -> position - (k - 1) / 2) tap kernel.Shape
        multiply (slice (List.map At tap) kernel) (unary (Move(Movements.shift, Attr.ofInts amounts)) x)
    gather (Shape.choices (List.map2 taps x.Shape kernel.Shape) |> List.map term |> Array.ofList)

/// The least length from this one on that has no factor above 5, at which transforms are fastest.
let private smoothLength (least: int) : int =
    let rec without (factor: int) (n: int) = if n % factor = 0 then without factor (n / factor) else n
    Seq.initInfinite ((+) least) |> Seq.find (fun n -> List.foldBack without [ 2; 3; 5 ] n = 1)

/// The shape of a circular convolution in which nothing wraps round into the part that is kept.
let private room (x: Shape) (kernel: Shape) : Shape = List.map2 (fun n k -> smoothLength (max k (n + k / 2))) x kernel

let private byTransform (x: Node) (kernel: Node) : Node =
    let shape = room x.Shape kernel.Shape
    // An axis on which the kernel has no extent needs no transform.
    let axes = Shape.axes shape |> List.filter (fun axis -> kernel.Shape[axis] > 1)
    let over (own: Shape) =
        shape |> List.mapi (fun axis n -> if List.contains axis axes then n else own[axis])
    let spectrum (y: Node) =
        padded (over y.Shape) (List.map Cut.whole y.Shape) y |> unary (Transform(LinearMaps.ft, axes))
    let whole =
        multiply (spectrum x) (widen Real (over x.Shape) (spectrum kernel))
        |> unary (Transform(LinearMaps.ift, axes))
    let kept = slice (List.map2 (fun n k -> Cut.stride ((k - 1) / 2) n 1) x.Shape kernel.Shape) whole
    if x.IsReal && kernel.IsReal then unary (Arithmetic Re) kept else kept

/// A stencil costs an operation for each element of the kernel. Transforms, there and back, cost about this many for
/// each doubling of the points that they cover.
[<Literal>]
let private TransformCost = 1.75

let private convolve: Definition =
    define (heading "convolve" [ "x"; "kernel" ] Takes.Nothing) (fun _ operands ->
        let x, kernel = operands[0], operands[1]
        if x.Shape.Length <> kernel.Shape.Length then
            refuse $"'convolve' needs as many axes in {Shape.describe x.Shape} as in {Shape.describe kernel.Shape}"
        let points = room x.Shape kernel.Shape |> List.fold (fun points n -> points * float n) 1.0
        if x.IsScalar then
            multiply x kernel
        elif float kernel.Count * float x.Count <= TransformCost * points * (2.0 + System.Math.Log2 points) then
            byStencil x kernel
        else
            byTransform x kernel)

/// A stack of matrices times one matrix or vector is one tall product.
let private stackTimesOne (a: Node) (b: Node) : Node =
    let rows, depth = List.splitAt (a.Shape.Length - 1) a.Shape
    Contractions.times (Movements.reshaped (Shape.count rows :: depth) a) b
    |> Movements.reshaped (rows @ b.Shape.Tail)

let private oneTimesStack (a: Node) (b: Node) : Node =
    let flipped = Movements.flipped
    if a.Shape.Length = 1 then
        stackTimesOne (flipped b) a
    else
        flipped (stackTimesOne (flipped b) (flipped a))

let stackedProduct: Definition =
    define
        {
            heading "@" [ "a"; "b" ] Takes.Nothing with
                Extends = Some(Contract Contractions.matMul)
        }
        (fun _ x ->
            let a, b = x[0], x[1]
            let leading (node: Node) = List.truncate (node.Shape.Length - 2) node.Shape
            let refuse (cause: string) =
                refuse $"the {cause} of {Shape.describe a.Shape} @ {Shape.describe b.Shape} differ"
            match leading a, leading b with
            | [], [] -> Contractions.times a b
            | _ when a.IsScalar || b.IsScalar -> Contractions.times a b
            | _, own when List.last a.Shape <> b.Shape[own.Length] -> refuse "inner sizes"
            | _, [] -> stackTimesOne a b
            | [], _ -> oneTimesStack a b
            | own, other when own = other -> binary (Routine Routines.stackedProduct) a b
            | _ -> refuse "leading axes")

let all: Definition list = [ spread; prod; diag; steepness; convolve; stackedProduct ]
