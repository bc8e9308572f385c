/// Calls of each operator that is defined by others, which the conformance test holds to the same as any.
/// Loops are here too, since a kind of operator does not say what their bodies are.
module Termwise.Codegen.Tests.Examples

open Termwise.Core
open Termwise.Rules

let private declarations =
    "variable s: real; variable t: real; variable u: real[7]; variable v: real[7]; variable k: real[4]; "
    + "variable a: real[3, 5]; variable b: real[5, 3]; variable c: real[2, 3, 5]; variable long: real[90]; "
    + "variable z: complex[7]; variable w: complex[2, 5, 3]; "
    + "def swing(y, i) = [y[1], sin(y[0]) * s + u[i] * i]; def turn(y, i) = ft(y) * z / 3 + v[i]; "
    + "def pick(y, i) = tanh(y[[2, 0, 1][i]] * y * t); def add(y, i, rows) = y * cos(rows[i]) + t; "
    + "def nest(y, i) = sin(scan(add, y, 3, a[:, i])[1:, 0] + y) / 2; "

let private texts =
    Map [
        "spread", "spread(sum(c, [1]), c, [1]); spread(s, u)"
        "prod", "prod(u); prod(c, [0, 2]); prod(z)"
        "diag", "diag(u); diag(a); diag(b); diag(z)"
        "steepness", "steepness(c); steepness(w, [1])"
        "convolve", "convolve(u, k); convolve(k, z); convolve(a, b); convolve(long, sin(long)); convolve(z, long)"
        "@", "c @ b; a @ w; c @ w; c @ a[0]; a[0] @ w"
        "mean", "mean(a); mean(w, [1])"
        "amin", "amin(long); amin(c, [0, 2])"
        "logsumexp", "logsumexp(u); logsumexp(c, [1])"
        "softmax", "softmax(u); softmax(c, [2])"
        "log_softmax", "log_softmax(u); log_softmax(c, [0, 1])"
        "range", "range(7) * u"
        "eye", "eye(3) * s"
        "trace", "trace(a); trace(w[0])"
        "outer", "outer(k, z); outer(a, u)"
        "huber", "huber(u, 0.5); huber(z, 0.9 + s / 9)"
        "smoothness", "smoothness(a); smoothness(w, [2])"
        "total_variation", "total_variation(a, s); total_variation(w, 0.1, [1, 2])"
        "hypot", "hypot(u, v); hypot(s, v)"
        "xlogy", "xlogy(u, v^2); xlogy(s, v^2)"
        "atan2", "atan2(u, v); atan2(u, s)"
        "angle", "angle(z)"
        "trigamma", "trigamma(u)"
        "scan", "scan(swing, k[:2], 6); scan(turn, u, 3); scan(pick, k[1:], 3); scan(nest, k[1:], 4)"
        "^", "z^0.3; z^u; z^s"
        for name in "sin cos sinh cosh tan tanh log sqrt".Split ' ' do
            name, name + "(z)"
    ]

/// Some definitions extend an operator of the kernel, and have its name.
let private label (name: string) = name + ", defined"

let private names =
    "scan"
    :: ([ yield! Definitions.all; yield! Seq.cast (Prelude.functions ()) ] |> List.map _.Heading.Name)

let labels = List.map label names

let tryFind (wanted: string) =
    let read (text: string) =
        (Support.objective $"{declarations}minimize sum(abs({text}))").Operands[0].Operands[0]
    names
    |> List.tryFind (fun name -> label name = wanted)
    |> Option.map (fun name -> texts[name].Split ';' |> Array.map read)
