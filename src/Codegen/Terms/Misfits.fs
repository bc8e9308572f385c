namespace Termwise.Codegen

/// `Scale · Mask² · (Plane + Datum)` or the same with the bracket squared, where
/// the plane is one of a spectrum, and the mask and the datum are fixed.
type internal Misfit = { Scale: Term; Mask: Term; Plane: Term; Datum: Term }

/// A least-squares misfit at a frequency and at its mirror image, as one: `Weight · Residual²`, and a fixed `Rest`.
type internal Merged = { Weight: Term; Residual: Term; Rest: Term }

/// The spectrum of a real array is the same at k and -k, but for a sign. So two samples that weigh a and b are one that
/// weighs a + b, at their weighted mean, and the loop over half the spectrum reads half the data.
[<Sealed>]
type internal Misfits(reals: Reals) =
    /// Nothing deeper is a misfit as people write them.
    [<Literal>]
    let Depth = 8

    let rec factors (depth: int) (term: Term) : Term list =
        let below (position: int) = factors (depth - 1) term.Operands[position]
        match term.Kind with
        | _ when depth = 0 || term.IsScalar -> [ term ]
        | Kind.Compute Operation.Multiply -> below 0 @ below 1
        | Kind.Compute Operation.Negate -> reals.Number -1.0 :: below 0
        | Kind.Keep when term.Operands[0].Kind = Kind.Compute Operation.Multiply || term.Varies -> below 0
        | _ -> [ term ]

    let tryResidual (term: Term) : (float * Term * Term) option =
        let isPlane (term: Term) = term.Kind.IsPlane && term.Varies
        match term.Kind, term.Operands with
        | _ when isPlane term -> Some(1.0, term, reals.Zero)
        | Kind.Compute Operation.Add, [| a; b |] when isPlane a && not b.Varies -> Some(1.0, a, b)
        | Kind.Compute Operation.Add, [| b; a |] when isPlane a && not b.Varies -> Some(1.0, a, b)
        | Kind.Compute Operation.Subtract, [| a; b |] when isPlane a && not b.Varies -> Some(1.0, a, reals.Negate b)
        | Kind.Compute Operation.Subtract, [| b; a |] when isPlane a && not b.Varies -> Some(-1.0, a, reals.Negate b)
        | _ -> None

    let rec addends (depth: int) (term: Term) : Term list =
        if depth > 0 && term.Kind = Kind.Compute Operation.Add then
            List.collect (addends (depth - 1)) (List.ofArray term.Operands)
        else
            [ term ]

    /// A term that has the mask twice, so that its weight is not negative, and one residual `power` times.
    member _.TryMatch(term: Term, power: int) : Misfit option =
        let scalars, arrays = factors Depth term |> List.partition _.IsScalar
        match arrays |> List.partition _.Varies with
        | residual :: _ as residuals, [ mask; again ] when residuals = List.replicate power residual && mask = again ->
            tryResidual residual
            |> Option.map (fun (sign, plane, datum) -> {
                Scale = scalars |> List.fold (fun a b -> reals.Multiply(a, b)) (reals.Number(pown sign power))
                Mask = mask
                Plane = plane
                Datum = datum
            })
        | _ -> None

    /// The squared misfits of which a term is the sum, if it is nothing else.
    member misfits.TrySquares(term: Term) : Misfit list option =
        let found = addends Depth term |> List.map (fun addend -> misfits.TryMatch(addend, 2))
        if found |> List.forall (Option.exists (fun misfit -> not misfit.Scale.Varies)) then
            Some(List.choose id found)
        else
            None

    /// `at` gives a term at each element's own frequency, or at its mirror image.
    member _.Merge(at: bool -> Term -> Term, misfit: Misfit) : Merged =
        let square (term: Term) = reals.Multiply(term, term)
        let a, b = square (at false misfit.Mask), square (at true misfit.Mask)
        let own, mirrored = at false misfit.Datum, at true misfit.Datum
        let other = if misfit.Plane.Kind = Kind.Plane 0 then mirrored else reals.Negate mirrored
        let weight = reals.Add(a, b)
        let share (part: Term) =
            reals.Select(weight, 0.0, reals.Zero, reals.Compute(Operation.Divide, [| part; weight |]))
        let mean =
            if own = reals.Zero then
                own
            else
                reals.Add(reals.Multiply(share a, own), reals.Multiply(share b, other))
        {
            Weight = weight
            Residual = reals.Add(at false misfit.Plane, mean)
            Rest = reals.Multiply(reals.Multiply(a, share b), square (reals.Subtract(own, other)))
        }
