/// Seeded mutations of good text: every one must end in a result or in our own error.
module Termwise.Rules.Tests.DamagedTextTests

open System
open Termwise.Rules
open Xunit

let private model =
    """size n = 4
variable x: real[n, n] = 0.5
variable t: real
parameter m: complex[2] = [1 + 2i, -3e2]
parameter mask: real[n, n] = "mask.h5:/mask"
def rough(u, w) = w * norm2sq(rotate(u, [0, 1]) - u)
let r = mask * (ft(x, [0]) - sum(m)) @ transpose(x)
minimize norm1(r[1:, ::-1]) + rough(inject(t, x[0, :2]), 3) / count(x)
    + sum(piecewise(t, [0, 1], 1, t^2, reshape(x, [-1]))) + diff(taylor(exp(t), t, 0, 3), t)
subject to 0 <= x <= 255
subject to total: sum(broadcast(t, [n])) == 1000
"""

let private pieces =
    "( ) [ ] , : ^ - * / @ = => <=> \n \r \t # \" . 0 -1 1e308 2147483647 1i inf x n [] not when rule let \u0000 é 𝑥"
        .Split
        ' '

let private damaged (random: Random) (text: string) =
    let once (text: string) =
        let at = random.Next text.Length
        let length = min (random.Next(1, 6)) (text.Length - at)
        match random.Next 5 with
        | 0 -> text.Remove(at, length)
        | 1 -> text.Insert(at, pieces[random.Next pieces.Length])
        | 2 -> text.Remove(at, 1).Insert(at, pieces[random.Next pieces.Length])
        | 3 -> text.Insert(random.Next text.Length, text.Substring(at, length))
        | _ -> text.Insert(at, string (char (random.Next 0x10000)))
    List.fold (fun text _ -> once text) text [ 0 .. random.Next 3 ]

let private survives (read: string -> 'T) (original: Random -> string) =
    let random = Random 1
    let refused =
        List.init 1200 (fun _ -> damaged random (original random))
        |> List.filter (fun text ->
            try
                not (Read.mistakes read text).IsEmpty
            with other ->
                raise (InvalidOperationException(text, other)))
    Assert.InRange(refused.Length, 400, 1195)

[<Fact>]
let ``a damaged model is read or refused`` () =
    Assert.Empty(Read.mistakes Read.model model)
    survives Read.model (fun _ -> model)

[<Fact>]
let ``a damaged setting is read or refused`` () =
    survives (fun setting -> Read.modelWith [ setting ] model) (fun _ -> "m = [1 + 2i, sqrt(n) / 3]")

[<Fact>]
let ``a damaged rule that can be read can be checked`` () =
    let texts = System.IO.File.ReadAllLines "sound.rule" |> Array.filter (fun line -> line.Contains "=>")
    let check (rule: Termwise.Core.Rule) = Checker.isRefuted 1 10 rule || Checker.isProved rule
    survives (Read.rules >> Array.map check) (fun random -> texts[random.Next texts.Length])

[<Fact>]
let ``a damaged rule is read or refused`` () =
    let texts = Shipped.rules () |> Array.map RulePrinter.rule
    survives (fun text -> (RuleFile.book (Read.rules text)).Always) (fun random -> texts[random.Next texts.Length])
