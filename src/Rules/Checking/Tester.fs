namespace Termwise.Rules

open System
open System.Collections.Generic
open FsCheck
open FsCheck.FSharp

/// What the random tests of one claim found.
[<NoComparison; NoEquality>]
type internal Tested = {
    /// The cases that met the guard and the domain.
    Cases: int
    Failure: Failure option
    /// Whether the right side was seen to be defined where the left side is not.
    IsWider: bool
}

/// Runs a claim as an FsCheck property.
module internal Tester =
    /// The draws that go into finding one case that counts.
    [<Literal>]
    let private Attempts = 24

    /// FsCheck takes a union or a record apart by reflection to describe it, so it is handed a plain box.
    [<Sealed>]
    type private Trial(ruling: Ruling) =
        member _.Ruling: Ruling = ruling

    let private keeping (finish: TestResult -> unit) : IRunner =
        { new IRunner with
            member _.OnStartFixture _ = ()
            member _.OnArguments(_, _, _) = ()
            member _.OnShrink(_, _) = ()
            member _.OnFinished(_, result) = finish result
        }

    let run (seed: int) (cases: int) (shrinks: bool) (claim: Claim) : Tested =
        let judge, accepted, isWider = Judge claim, List<Case>(), ref false
        let rec search (dice: Dice) (size: int) (attempt: int) =
            let drawn =
                if attempt >= Attempts / 2 && accepted.Count > 0 then
                    Some(Generator.vary claim dice accepted[dice.Between(0, accepted.Count - 1)])
                else
                    Generator.tryCase claim dice (size + 4 * attempt)
            let ruling = drawn |> Option.map judge.Try |> Option.defaultValue Ruling.Excluded
            match ruling with
            | Ruling.Undefined wider -> isWider.Value <- isWider.Value || wider.Value
            | Ruling.Agrees -> accepted.AddRange(Option.toList drawn)
            | _ -> ()
            if ruling.IsAgrees || ruling.IsFails || attempt = Attempts then Trial ruling else search dice size (attempt + 1)
        let trials = Gen.sized (fun size -> Gen.choose (0, Int32.MaxValue - 1) |> Gen.map (fun draw -> search (Dice draw) size 0))
        let dice = Dice seed
        let simpler (trial: Trial) =
            match trial.Ruling with
            | Ruling.Fails failure when shrinks ->
                Shrinker.candidates claim dice failure.Case |> Seq.map judge.Try |> Seq.filter _.IsFails |> Seq.map Trial
            | _ -> Seq.empty
        let property =
            Prop.forAll (Arb.fromGenShrink (trials, simpler)) (fun trial ->
                (trial.Ruling.IsAgrees || trial.Ruling.IsFails) ==> trial.Ruling.IsAgrees)
        let failure = ref None
        let finish (result: TestResult) =
            match result with
            | TestResult.Failed(_, _, [ :? Trial as trial ], _, _, _, _) ->
                match trial.Ruling with
                | Ruling.Fails found -> failure.Value <- Some found
                | _ -> ()
            | _ -> ()
        let replay = { Rnd = Rnd(uint64 seed); Size = None }
        let config = Config.Quick.WithMaxTest(cases).WithMaxRejected(max 100 (cases / 2)).WithStartSize(0).WithEndSize(100)
        Check.One(config.WithReplay(Some replay).WithRunner(keeping finish), property)
        { Cases = accepted.Count; Failure = failure.Value; IsWider = isWider.Value }
