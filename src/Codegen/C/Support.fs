/// The C that is written by hand, in pieces. A file gets only those that it uses, and so only the libraries it needs.
module internal Termwise.Codegen.C.Support

open System.IO
open System.Text.RegularExpressions

/// Each piece follows a line `//: PATTERN`, and is wanted by any text in which that pattern begins a word.
let private pieces: Lazy<(Regex * string)[]> =
    let read (file: string) =
        use reader = new StreamReader(typeof<Place>.Assembly.GetManifestResourceStream file)
        reader.ReadToEnd().ReplaceLineEndings("\n").Split("\n//: ")[1..]
    lazy
        Array.collect read [| "Support.c"; "Factorisations.c" |]
        |> Array.map (fun piece ->
            let parts = piece.Split('\n', 2)
            Regex($@"\b(?:{parts[0]})"), parts[1].TrimEnd())

/// The pieces that some texts use. A piece may use those before it.
let usedBy (texts: string list) : string list =
    let prepend (pattern: Regex, piece: string) (later: string list) =
        if later @ texts |> List.exists pattern.IsMatch then piece :: later else later
    Array.foldBack prepend pieces.Value []
