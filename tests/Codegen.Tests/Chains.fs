/// Random models that keep one shape through long chains of stencils, transforms, products and sums, and so meet the
/// borders, batches and strips that random graphs of all operators seldom do.
module Termwise.Codegen.Tests.Chains

open System

let text (seed: int) =
    let random = Random seed
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let list (items: 'T list) = "[" + String.Join(", ", items) + "]"
    let shape =
        pick [
            [ random.Next(9, 200) ]
            [ random.Next(8, 40); random.Next(1, 20) ]
            [ random.Next(8, 20); 8 * random.Next(1, 3) ]
            [ random.Next(2, 6); random.Next(8, 14); random.Next(2, 10) ]
        ]
    let size, last = list shape, shape.Length - 1
    let amounts () = list (shape |> List.map (fun _ -> pick [ 0; 0; 1; -1; -1; 2 ]))
    let axes = pick [ list [ 0..last ]; list [ 0..last ]; list [ min 1 last .. last ]; list [ last ] ]
    let link (count: int) =
        let a, b = $"t{max 0 (count - 1 - random.Next 2)}", pick [ $"t{random.Next count}"; "p"; "y" ]
        let axis = random.Next shape.Length
        let cut = pick [ "1:", ":-1"; ":-1", "1:"; "2:", "1:-1"; "::2", "::2"; "::-1", ":" ]
        let cuts (part: string) =
            list (shape |> List.mapi (fun k length -> if k = axis && length > 2 then part else ":"))
        pick [
            $"rotate({a}, {amounts ()}) - {b}"
            $"shift({a}, {amounts ()}) * {b}"
            $"rotate(tanh({a}), {amounts ()}) + tanh({a})"
            $"sqrt(1 + {a}^2 + {b}^2)"
            $"sin({a}) * {b}"
            $"inject(tanh({a}{cuts (fst cut)} - {b}{cuts (snd cut)}), {b}{cuts (snd cut)})"
            $"re(ift(m * ft({a}, {axes}), {axes}))"
            $"abs(ift(p * ft(m * {a}, {axes}), {axes}) + 1)"
            $"broadcast(reshape(sum({a}, [{axis}]), {list (List.updateAt axis 1 shape)}), {size}) * {b} / {shape[axis]}"
            $"reshape(reshape({a}, [-1, {shape[last]}]) @ w, {size}) / {shape[last]}"
            $"{a} / norm({b})"
        ]
    let count = random.Next(1, 5)
    let ending (a: string) =
        pick [
            $"norm2sq({a} - p)"
            $"sum(softplus({a}[1:] - {a}[:-1]))"
            $"norm2sq(p * (ft({a}, {axes}) - m))"
            $"norm1(ift({a}, {axes}) - m)"
        ]
    String.concat "; " [
        $"variable t0: real{size}; variable y: real{size}; variable w: real[{shape[last]}, {shape[last]}]"
        $"parameter p: real{size}; parameter m: complex{size}"
        for k in 1..count do
            $"let t{k} = {link k}"
        let first, second = ending $"t{count}", ending $"t{random.Next count}"
        $"minimize {first} + {second}"
    ]
