/// A plan's constant arrays. One that repeats, or has long stretches of one number, is not spelt out.
module internal Termwise.Codegen.C.Tables

open System

/// A table with up to this many stretches of equal numbers is filled stretch by stretch.
[<Literal>]
let private FewStretches = 4

/// The shortest period with which an array repeats, by the failure function of Knuth, Morris and Pratt.
let private period (values: float[]) : int =
    let isSame (a: int) (b: int) =
        BitConverter.DoubleToInt64Bits values[a] = BitConverter.DoubleToInt64Bits values[b]
    let borders: int[] = Array.zeroCreate values.Length
    for index in 1 .. values.Length - 1 do
        let mutable border = borders[index - 1]
        while border > 0 && not (isSame index border) do
            border <- borders[border - 1]
        borders[index] <- if isSame index border then border + 1 else 0
    values.Length - Array.last borders

/// The statements that put some numbers in their place.
let set (definitions: Definitions) (place: Place) (values: float[]) : string list =
    let at (index: int) = Text.moved place.Region [ "", place.Offset + int64 index ]
    let numbers = Array.take (period values) values |> Array.map Text.number
    let starts = List.init numbers.Length id |> List.filter (fun k -> k = 0 || numbers[k] <> numbers[k - 1])
    [
        if starts.Length <= FewStretches && starts.Length < numbers.Length then
            for first, stop in List.pairwise (starts @ [ numbers.Length ]) do
                yield! Text.call "fill" [ at first; string (stop - first); numbers[first] ]
        else
            let name = definitions.Share("table", fun name -> [ Text.table $"static const double {name}[]" numbers ])
            yield! Text.call "memcpy" [ at 0; name; $"sizeof {name}" ]
        if numbers.Length < values.Length then
            yield! Text.call "repeat" [ at 0; string numbers.Length; string values.Length ]
    ]
