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
    /// Whether they are enough for a verdict.
    IsEnough: bool
    Failure: Failure option
    /// Whether the right side was seen to be defined where the left side is not.
    IsWider: bool
}

/// Runs a claim as an FsCheck property.
module internal Tester =
    /// The draws that go into finding one case that counts.
    [<Literal>]
    let private Attempts = 24

    /// One in this many of the cases asked for must be found.
    [<Literal>]
    let private Quorum = 10

    /// A rule about large arrays stops at this many elements for each case asked for, once it has had a few cases.
    [<Literal>]
    let private WorkOfCase = 1000L

    [<Literal>]
    let private FewCases = 10

    /// FsCheck takes a union or a record apart by reflection to describe it, so it is handed a plain box.
    [<Sealed>]
    type private Trial(ruling: Ruling) =
        member _.Ruling: Ruling = ruling

    let private keeping (finish: TestResult -> unit) : IRunner = {
        new IRunner with
            member _.OnStartFixture _ = ()
            member _.OnArguments(_, _, _) = ()
            member _.OnShrink(_, _) = ()
            member _.OnFinished(_, result) = finish result
    }

    let run (seed: int) (cases: int) (shrinks: bool) (claim: Claim) : Tested =
        let judge, accepted, isWider = Judge claim, List<Case>(), ref false
        let budget = WorkOfCase * int64 (max cases 100)
        let isSpent () = judge.Work > (if accepted.Count >= FewCases then budget else 20L * budget)
        let swept (first: Case) =
            Generator.grid claim first
            |> Seq.takeWhile (fun _ -> 4L * judge.Work < budget)
            |> Seq.map judge.Try
            |> Seq.tryFind _.IsFails
        let rec search (dice: Dice) (size: int) (attempt: int) =
            let case =
                if isSpent () then
                    None
                elif attempt >= Attempts / 2 && accepted.Count > 0 then
                    Some(Generator.vary claim dice accepted[dice.Between(0, accepted.Count - 1)])
                else
                    Generator.tryCase claim dice (size + 4 * attempt)
            match case |> Option.map (fun case -> case, judge.Try case) with
            | Some(case, Ruling.Agrees) ->
                accepted.Add case
                Trial(defaultArg (if accepted.Count = 1 then swept case else None) Ruling.Agrees)
            | Some(_, Ruling.Fails failure) -> Trial(Ruling.Fails failure)
            | other ->
                match other with
                | Some(_, Ruling.Undefined wider) when not isWider.Value -> isWider.Value <- wider.Value
                | _ -> ()
                if attempt = Attempts then Trial Ruling.Excluded else search dice size (attempt + 1)
        let trials =
            Gen.sized (fun size ->
                Gen.choose (0, Int32.MaxValue - 1) |> Gen.map (fun draw -> search (Dice draw) size 0))
        let dice = Dice seed
        let simpler (trial: Trial) =
            match trial.Ruling with
            | Ruling.Fails failure when shrinks ->
                Shrinker.candidates claim dice failure.Case
                |> Seq.takeWhile (fun _ -> judge.Work < 10L * budget)
                |> Seq.map judge.Try
                |> Seq.filter _.IsFails
                |> Seq.map Trial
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
        let config =
            Config.Quick.WithMaxTest(cases).WithMaxRejected(max 100 (cases / 2)).WithStartSize(0).WithEndSize(100)
        Check.One(config.WithReplay(Some replay).WithRunner(keeping finish), property)
        {
            Cases = accepted.Count
            IsEnough = accepted.Count * Quorum >= cases || isSpent () && accepted.Count >= FewCases
            Failure = failure.Value
            IsWider = isWider.Value
        }
