namespace Termwise.Rules

open System
open System.Collections.Generic
open Termwise.Core

/// What the elements of a declared array are.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Content =
    | Numbers
    | Labels of Size
    /// Those of a sparse matrix.
    | Entries

/// A variable or a parameter up to its `=`.
[<NoComparison; NoEquality>]
type internal Declaration = {
    Name: string
    Offset: int
    IsVariable: bool
    Element: Element
    Content: Content
    Axes: Axis[]
    ShapeOffset: int
}

/// Reads the sizes, variables and parameters of one model, with their data.
[<Sealed>]
type internal DeclarationReader
    (
        source: Source,
        lexer: Lexer,
        parser: Parser,
        reader: ExpressionReader,
        overrides: Overrides,
        files: IDataFiles,
        mistakes: Mistakes
    ) =
    let inputs = List<Input>()
    let sizes = Dictionary<string, Size * int>()
    let sizedAxes = Dictionary<string, Axis[]>()
    let matrices = List<Node>()
    let mutable fileBytes = 0L

    let refuse (offset: int) (reason: string) : 'T = raise (MistakeException(offset, reason))

    let writtenValue (what: string) =
        if lexer.Kind = Token.End then
            None
        else
            parser.Expect("=", what)
            Some(Written.Read(lexer, parser))

    let declareSize (name: string) (offset: int) (written: unit -> Written option) =
        let length (_: Source) (value: Written option) =
            match value with
            | Some(Written.Expression syntax) -> Some(reader.WholeNumber syntax)
            | Some(Written.File(_, at)) -> refuse at "a size is a whole number, not a file"
            | None -> None
        let meaning () =
            let size = Size(name, overrides.ValueFor(name, source, written (), length))
            sizes[name] <- (size, offset)
            fun () -> Draft.number (float size.Length)
        overrides.Allow name
        reader.Values.DeclareLate(name, offset, meaning)

    let axis (syntax: Syntax) =
        match syntax.Form with
        | Form.Name name when sizes.ContainsKey name -> Axis.Sized(fst sizes[name], syntax.At)
        | _ -> Axis.Fixed(reader.WholeNumber syntax)

    let axes () =
        if parser.IsSymbol "[" then
            match parser.Expression() with
            | { Form = Form.List lengths } -> Array.map axis lengths
            | other -> Syntax.refuse other "expected a shape, such as [128, 128]"
        else
            [||]

    /// `of sites`, which declares that size if nothing has.
    let labelled () =
        if not (parser.AcceptWord "of") then
            parser.Expected "'of' and the size that counts the labels, as in label[rows] of sites"
        let { Word = name; Offset = offset }: Named = parser.Name "the size that counts the labels"
        if not (reader.Values.Has(name, offset)) then
            declareSize name offset (fun () -> None)
        match sizes.TryGetValue name with
        | true, (size, _) -> size
        | _ -> refuse offset $"labels are counted by a size, and '{name}' is not one"

    let heading (isVariable: bool) (name: string) (offset: int) : Declaration =
        parser.Expect(":", "and a type, such as real[3]")
        let isSparse = not isVariable && parser.AcceptWord "sparse"
        let word =
            parser.OneOf [|
                "real"
                "complex"
                if not (isVariable || isSparse) then
                    yield! [ "sparse"; "label" ]
            |]
        lexer.Advance()
        let shapeOffset, axes = lexer.Start, axes ()
        if isSparse && axes.Length <> 2 then
            refuse shapeOffset "a sparse parameter is a matrix, as in sparse real[m, n]"
        {
            Name = name
            Offset = offset
            IsVariable = isVariable
            Element = if word = "complex" then Complex else Real
            Content =
                if word = "label" then Content.Labels(labelled ())
                elif isSparse then Content.Entries
                else Content.Numbers
            Axes = axes
            ShapeOffset = shapeOffset
        }

    /// Every length must be known by now.
    let leaf (declared: Declaration) =
        let shape = [ for axis in declared.Axes -> axis.Length ]
        let make = if declared.IsVariable then Draft.variable else Draft.parameter
        Syntax.placed declared.ShapeOffset (fun () -> make declared.Name declared.Element shape)

    let matrix (declared: Declaration) (entries: int) =
        let shape = [ for axis in declared.Axes -> axis.Length ]
        Syntax.placed declared.ShapeOffset (fun () -> Sparse.parameter declared.Name declared.Element shape entries)

    /// Serves where there is no data.
    let standIn (declared: Declaration) = if declared.Content.IsEntries then matrix declared 1 else leaf declared

    let add (node: Node) (value: Tensor option) (formula: Node option) (place: Place) =
        inputs.Add(Input(node, value, formula, place))
        node

    let meet (declared: Declaration) (found: int[]) =
        for axis, length in Array.zip declared.Axes found do
            axis.Size |> Option.iter (fun size -> size.Meet(length, declared.Name))

    /// Reads a file, whose data gives the sizes that are still open.
    let fetch (declared: Declaration) (file: string) (at: int) (read: Wanted -> 'T) (shapeOf: 'T -> int[]) : 'T =
        let leavingOpen (isOpen: Axis -> bool) =
            read {
                Name = declared.Name
                File = file
                IsSet = overrides.Has declared.Name
                Shape = declared.Axes |> Array.map (fun axis -> if isOpen axis then Wanted.Open else axis.Length)
                IsComplex = declared.Element.IsComplex
            }
        let isFromData (axis: Axis) = axis.Size |> Option.exists _.IsFromData
        // Data that would do but for a size that other data gave is better told so.
        let blameSize () =
            try
                Some(leavingOpen (fun axis -> axis.IsOpen || isFromData axis))
            with :? IllFormedException ->
                None
            |> Option.iter (shapeOf >> meet declared)
        Syntax.placed at (fun () ->
            let data =
                try
                    leavingOpen _.IsOpen
                with :? IllFormedException when Array.exists isFromData declared.Axes ->
                    blameSize ()
                    reraise ()
            meet declared (shapeOf data)
            data)

    /// Data that cannot fit in memory is refused before it is read, where its shape is known by then.
    let reserve (declared: Declaration) =
        if not (declared.Axes |> Array.exists _.IsOpen) then
            Room.require (fileBytes + Room.ofArrays [| leaf declared |])

    let readFile (declared: Declaration) (file: string) (place: Place) (at: int) =
        let keep (node: Node) (value: Tensor) =
            fileBytes <- fileBytes + Room.ofArrays [| node |]
            add node (Some value) None place
        match declared.Content with
        | Content.Numbers ->
            reserve declared
            let value = fetch declared file at files.Numbers (fun array -> Array.ofList array.Shape)
            keep (leaf declared) value
        | Content.Labels size ->
            let labels = fetch declared file at files.Labels _.Shape
            let numbers = Syntax.placed at (fun () -> labels.Texts |> Array.map (size.NumberOf >> float))
            if declared.Axes |> Array.map _.Size = [| Some size |] then
                size.NoteAlong(declared.Name, numbers)
            keep (leaf declared) (Tensor.real (List.ofArray labels.Shape) numbers)
        | Content.Entries ->
            let data = fetch declared file at files.Entries _.Shape
            let node = matrix declared data.Values.Count
            Array.map2 keep node.Operands [| data.Values; data.Rows; data.Columns |] |> ignore
            matrices.Add node
            node

    let readExpression (declared: Declaration) (syntax: Syntax) (place: Place) =
        let name, formula = declared.Name, reader.Node syntax
        if formula.Shape.Length = declared.Axes.Length && declared.Axes |> Array.exists _.IsOpen then
            Syntax.placed syntax.At (fun () -> meet declared (Array.ofList formula.Shape))
        let isStart = declared.IsVariable && not formula.IsConstant
        if isStart && not formula.IsFixed then
            let other = Graph.inputs [| formula |] |> Array.find _.Op.IsVariable
            Syntax.refuse syntax $"a start may use constants and parameters, and '{Op.name other.Op}' is a variable"
        let value =
            if isStart then
                None
            else
                Syntax.placed syntax.At (fun () -> Room.require (Room.ofGraph [| formula |]))
                Some(reader.Value(syntax, formula))
        let node = leaf declared
        if not formula.IsScalar && formula.Shape <> node.Shape then
            Syntax.refuse
                syntax
                $"'{name}' is {Shape.describe node.Shape}, but this value is {Shape.describe formula.Shape}"
        if node.IsReal && not formula.IsReal then
            Syntax.refuse syntax $"'{name}' is real, but this value is complex"
        if value |> Option.exists Tensor.holdsNaN then
            Syntax.refuse syntax $"the value of '{name}' is not a number (NaN)"
        add node value (if isStart then Some formula else None) place

    let readValue (declared: Declaration) (from: Source) (value: Written option) =
        let name, offset = declared.Name, declared.Offset
        match value, declared.Content with
        | Some(Written.File(path, at)), _ when String.IsNullOrWhiteSpace path -> refuse at "the file's name is empty"
        | Some(Written.File(path, at)), _ -> readFile declared path (Place(from, at)) at
        | Some(Written.Expression syntax), Content.Labels _ ->
            Syntax.refuse syntax $"labels are read from a file, as in \"table.csv:{name}\""
        // A matrix that is written out is small, so it is held dense.
        | Some(Written.Expression syntax), _ -> readExpression declared syntax (Place(from, syntax.At))
        | None, _ when declared.IsVariable ->
            add (leaf declared) (Some(Tensor.real [] [| 0.0 |])) None (Place(from, offset))
        | None, _ when files.HasInputs -> readFile declared null (Place(from, offset)) offset
        | None, _ ->
            refuse
                offset
                $"parameter '{name}' has no value; write one after '=', or use --set {name}=… or --inputs FILE"

    let input (isVariable: bool) (name: string) (offset: int) =
        let declared = heading isVariable name offset
        let sizes = declared.Axes |> Array.choose _.Size
        if not (declared.Axes |> Array.exists _.IsOpen) then
            standIn declared |> ignore
        if sizes.Length > 0 then
            sizedAxes[name] <- declared.Axes
        let node = ref None
        // The name keeps its meaning even if its value is wrong, so that the mistakes after it are found too.
        mistakes.Attempt(
            source,
            fun () ->
                node.Value <- Some(overrides.ValueFor(name, source, writtenValue "and a value", readValue declared))
        )
        match node.Value with
        | Some node -> node
        | None ->
            sizes |> Array.filter _.IsOpen |> Array.iter _.Lose()
            match declared.Content with
            | Content.Labels size -> size.Lose()
            | _ -> ()
            standIn declared

    /// In the order of their declaration.
    member _.Inputs: Input[] = inputs.ToArray()

    /// The sparse ones among the parameters. Their parts are inputs.
    member _.Matrices: Node[] = matrices.ToArray()

    /// Reads what follows `size NAME`.
    member _.Size(name: string, offset: int) : unit =
        declareSize name offset (fun () -> writtenValue "and a whole number")

    /// Reads what follows `variable NAME` or `parameter NAME`.
    member _.Input(isVariable: bool, name: string, offset: int) : unit =
        overrides.Allow name
        reader.Values.Declare(name, offset, fun () -> input isVariable name offset)

    /// The labels that were read. It notes a mistake for each size that lacks some.
    member _.Labels() : Labels =
        let bySize = Dictionary<string, string[]>()
        for size, offset in sizes.Values do
            mistakes.Attempt(source, fun () -> Syntax.placed offset size.CheckCount)
            match size.Labels with
            | [||] -> ()
            | labels -> bySize[size.Name] <- labels
        let sizeOf (axis: Axis) = axis.Size |> Option.map _.Name |> Option.toObj
        let byInput = Dictionary<string, string[]>()
        for KeyValue(name, axes) in sizedAxes do
            byInput[name] <- Array.map sizeOf axes
        Labels(bySize, byInput, sizes.Values |> Seq.choose (fst >> _.Warning) |> Array.ofSeq)
