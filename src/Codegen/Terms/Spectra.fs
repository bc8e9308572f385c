/// Where a spectrum meets only pointwise work, sums and further transforms, the order of its elements does not matter.
/// It then stays in strips as the runtime leaves it, and the fixed arrays that it meets are put in that order once.
/// Of a real array's spectrum only half is made: each element stands for itself and for its mirror image.
module internal Termwise.Codegen.Spectra

open System.Collections.Generic
open Termwise.Core
open Termwise.Codegen

/// The terms that are joined to a spectrum by pointwise work.
[<Sealed; AllowNullLiteral>]
type private Family(split: Split, axes: int list) =
    member _.Split: Split = split
    member _.Axes: int list = axes
    member val IsSpoilt: bool = false with get, set
    member val Joined: Family = null with get, set

    member family.Head: Family =
        let mutable head = family
        while not (isNull head.Joined) do
            head <- head.Joined
        head

/// Small items of a batch are better transformed side by side.
let private trySplit (target: Target) (transform: Term) (axes: int list) : Split option =
    let batch = transform.Shape.Length - axes.Length
    let split = { Item = List.skip batch transform.Shape; IsReal = transform.Operands.Length = 1 }
    let fits =
        batch <= 1
        && axes.Head = batch
        && Shape.count split.Item >= (if batch = 0 then target.NearCache / 128 else target.NearCache / 2)
        && Shape.count transform.Shape <= Shape.MaxElements / 16
    if fits && Splits.supports target split then Some split else None

/// The family of each term that holds a spectrum, and of each sum and transform that takes one.
let private families (target: Target) (count: int) (order: Term[]) : Family[] =
    let holds: Family[] = Array.zeroCreate count
    let takes: Family[] = Array.zeroCreate count
    for term in order do
        match term.Operands |> Array.tryFind (fun operand -> not (isNull holds[operand.Id])), term.Kind with
        | None, Kind.Transform(axes, _, _) when term.Varies ->
            trySplit target term axes |> Option.iter (fun split -> holds[term.Id] <- Family(split, axes))
        | None, _ -> ()
        | Some first, kind ->
            let family = holds[first.Id].Head
            let spoil (fault: bool) = family.IsSpoilt <- family.IsSpoilt || fault
            for operand in term.Operands do
                match holds[operand.Id] with
                | null -> spoil (operand.Varies && not operand.IsScalar)
                | other when obj.ReferenceEquals(other.Head, family) -> ()
                | other ->
                    spoil (other.Head.IsSpoilt || other.Split <> family.Split)
                    other.Head.Joined <- family
            match kind with
            | Kind.Plane _
            | Kind.Compute _
            | Kind.Keep -> holds[term.Id] <- family
            | Kind.Sum axes when term.IsScalar || axes = family.Axes -> takes[term.Id] <- family
            | Kind.Transform(axes, _, _) when axes = family.Axes -> takes[term.Id] <- family
            | _ -> spoil true
    Array.init count (fun id ->
        match (if isNull holds[id] then takes[id] else holds[id]) with
        | null -> null
        | family -> if family.Head.IsSpoilt then null else family.Head)

/// The row-major index of the frequency -k, for each index of k.
let mirrors (shape: Shape) : int[] =
    let mutable inner = [| 0 |]
    for length in List.rev shape do
        let outer = Array.zeroCreate (length * inner.Length)
        for k in 0 .. length - 1 do
            let start = (length - k) % length * inner.Length
            for index in 0 .. inner.Length - 1 do
                outer[k * inner.Length + index] <- start + inner[index]
        inner <- outer
    inner

/// The runtime's order for one kind of item.
[<Sealed>]
type private Layout(split: Split, target: Target, table: Shape -> float[] -> Term) =
    let strips = Splits.strips target split
    let shape, sources = strips.Shape, strips.Sources()
    let mirrored = if split.IsReal then mirrors split.Item else [||]
    let mirrorSources =
        if split.IsReal then sources |> Array.map (fun k -> if k < 0 then k else mirrored[k]) else [||]

    let weights =
        let isHeld: bool[] = Array.zeroCreate mirrored.Length
        for k in mirrorSources do
            if k >= 0 then
                isHeld[k] <- true
        sources
        |> Array.map (fun k ->
            if k < 0 then 0.0
            elif split.IsReal && isHeld[k] then 0.5
            else 1.0)

    member _.Shape: Shape = shape
    member _.WorkLength: int = strips.WorkLength
    member _.Sources(mirror: bool) : int[] = if mirror then mirrorSources else sources

    /// How much each place counts in a sum: padding not at all, and half where its mirror image is held too.
    member val Weights: Term option = if Array.forall ((=) 1.0) weights then None else Some(table shape weights)

let private rewrite
    (terms: Terms)
    (table: Shape -> float[] -> Term)
    (target: Target)
    (order: Term[])
    (families: Family[])
    : Term[] =
    let reals = Reals terms
    let misfits = Misfits reals
    let layouts = Dictionary<Split, Layout>()
    let direct: Term[] = Array.zeroCreate terms.Count
    let mirrored: Term[] = Array.zeroCreate terms.Count

    let layoutOf (split: Split) =
        if not (layouts.ContainsKey split) then
            layouts[split] <- Layout(split, target, table)
        layouts[split]

    let batchOf (split: Split) (term: Term) = List.take (term.Shape.Length - split.Item.Length) term.Shape

    let forEveryItem (batch: Shape) (item: Term) =
        terms.View(
            batch @ item.Shape,
            item.Shape |> List.mapi (fun axis -> Coordinate.along (axis + batch.Length)) |> Array.ofList,
            item
        )

    let rec reordered (split: Split) (mirror: bool) (term: Term) : Term =
        let layout = layoutOf split
        let reorder (batch: Shape) (term: Term) =
            let kind = Kind.Reorder(Shape.count split.Item, layout.Sources mirror)
            terms.Make(kind, batch @ layout.Shape, [| terms.Stored(batch @ split.Item, term) |])
        match term.Kind with
        | _ when term.IsScalar -> term
        | Kind.Compute _ -> terms.With(Array.map (reordered split mirror) term.Operands, term)
        | Kind.View map when not (batchOf split term).IsEmpty && map |> Array.forall (fun c -> c.Axis <> 0) ->
            let first = Array.append [| Coordinate.constant 0 |] (Coordinate.identity split.Item)
            terms.View(split.Item, first, term) |> reorder [] |> forEveryItem (batchOf split term)
        | _ -> reorder (batchOf split term) term

    /// Matching a misfit makes a few new terms out of old ones.
    let rec current (term: Term) : Term =
        match Array.tryItem term.Id direct with
        | Some known when not (isNull (box known)) -> known
        | _ -> terms.With(Array.map current term.Operands, term)

    /// An operand in strips, at each element's own frequency or at its mirror image.
    let inStrips (split: Split) (mirror: bool) (term: Term) =
        if term.IsScalar || not term.Varies then reordered split mirror (current term)
        elif mirror then mirrored[term.Id]
        else direct[term.Id]

    let pass (kind: Pass) (split: Split) (shape: Shape) (operands: Term[]) =
        terms.Make(Kind.Pass(kind, split), shape, operands)
    let plane (index: int) (both: Term) = terms.Make(Kind.Plane index, both.Shape, [| both |])

    /// Swapping the planes before and after turns a transform round.
    let enter (split: Split) (transform: Term) (inverse: bool) (index: int) =
        let layout, batch = layoutOf split, batchOf split transform
        let x = transform.Operands |> Array.map (fun operand -> direct[operand.Id])
        let work = pass Pass.FromRows split (batch @ [ layout.WorkLength ]) (if inverse then Array.rev x else x)
        let strips = pass Pass.ToStrips split (batch @ layout.Shape) [| work |]
        if not inverse then plane index strips
        elif not split.IsReal then plane (1 - index) strips
        elif index = 0 then plane 0 strips
        else reals.Negate(plane 1 strips)

    let leave (split: Split) (transform: Term) (inverse: bool) (scale: float) (index: int) =
        let layout, batch = layoutOf split, batchOf split transform
        let part (mirror: bool) (position: int) =
            match Array.tryItem position transform.Operands with
            | Some operand -> inStrips split mirror operand
            | None -> reals.Zero
        let back (scale: float) (planes: Term[]) =
            let stored =
                planes
                |> Array.map (fun term -> terms.Stored(batch @ layout.Shape, reals.Multiply(reals.Number scale, term)))
            pass Pass.ToRows split transform.Shape [|
                pass Pass.FromStrips split (batch @ [ layout.WorkLength ]) stored
            |]
        if split.IsReal then
            // Either plane of either transform is the real part of an inverse one, which sees only the Hermitian part.
            let symmetric (position: int) (parity: int) =
                match
                    Array.tryItem position transform.Operands
                    |> Option.bind (fun operand -> misfits.TryMatch(operand, 1))
                with
                | Some misfit when misfit.Plane.Kind = Kind.Plane parity ->
                    let merged = misfits.Merge(inStrips split, misfit)
                    reals.Multiply(inStrips split false misfit.Scale, reals.Multiply(merged.Weight, merged.Residual))
                | _ when parity = 0 -> reals.Add(part false position, part true position)
                | _ -> reals.Subtract(part false position, part true position)
            let even, odd = symmetric index 0, symmetric (1 - index) 1
            back (scale / 2.0) [| even; if inverse = (index = 0) then odd else reals.Negate odd |] |> plane 0
        elif inverse then
            back scale [| part false 0; part false 1 |] |> plane index
        else
            back scale [| part false 1; part false 0 |] |> plane (1 - index)

    let sum (split: Split) (term: Term) =
        let x, batch = term.Operands[0], batchOf split term.Operands[0]
        let total (both: Term) =
            let weighted =
                match (layoutOf split).Weights |> Option.map (forEveryItem batch) with
                | Some weight -> reals.Select(weight, 0.0, reals.Zero, reals.Multiply(weight, both))
                | None -> both
            terms.Make(Kind.Sum [ term.Shape.Length .. batch.Length + 1 ], term.Shape, [| weighted |])
        match (if split.IsReal && term.IsScalar then misfits.TrySquares x else None) with
        | Some squares ->
            let addUp (part: Merged -> Term) =
                squares
                |> List.map (fun misfit ->
                    reals.Multiply(inStrips split false misfit.Scale, part (misfits.Merge(inStrips split, misfit))))
                |> List.reduce (fun a b -> reals.Add(a, b))
                |> total
            reals.Add(
                addUp _.Rest,
                addUp (fun merged -> reals.Multiply(reals.Multiply(merged.Weight, merged.Residual), merged.Residual))
            )
        | None when split.IsReal -> total (reals.Add(inStrips split false x, inStrips split true x))
        | None -> total (inStrips split false x)

    for term in order do
        let family = if term.Kind.IsPlane then families[term.Operands[0].Id] else families[term.Id]
        if isNull family then
            direct[term.Id] <- terms.With(term.Operands |> Array.map (fun operand -> direct[operand.Id]), term)
        else
            let split = family.Split
            let both (make: bool -> Term) =
                direct[term.Id] <- make false
                if split.IsReal then
                    mirrored[term.Id] <- make true
            match term.Kind, term.Operands[0].Kind with
            | Kind.Plane index, Kind.Transform(_, inverse, scale) when isNull families[term.Id] ->
                direct[term.Id] <- leave split term.Operands[0] inverse scale index
            | Kind.Plane index, Kind.Transform(_, inverse, scale) ->
                let value = reals.Multiply(reals.Number scale, enter split term.Operands[0] inverse index)
                both (fun mirror -> if mirror && index = 1 then reals.Negate value else value)
            | Kind.Compute operation, _ ->
                both (fun mirror -> reals.Compute(operation, term.Operands |> Array.map (inStrips split mirror)))
            | Kind.Keep, _ -> both (fun mirror -> inStrips split mirror term.Operands[0])
            | Kind.Sum _, _ -> direct[term.Id] <- sum split term
            | _ -> ()
    direct

let keepInStrips (target: Target) (terms: Terms) (table: Shape -> float[] -> Term) (roots: Term[]) : Term[] =
    let order = terms.Below roots
    if order |> Array.exists _.Kind.IsTransform then
        let rewritten = rewrite terms table target order (families target terms.Count order)
        roots |> Array.map (fun root -> rewritten[root.Id])
    else
        roots
