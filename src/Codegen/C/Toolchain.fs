/// The system's C compiler, which makes a shared library of some source and loads it.
module internal Termwise.Codegen.C.Toolchain

open System
open System.ComponentModel
open System.Diagnostics
open System.IO
open System.Runtime.InteropServices
open Termwise.Core

/// The most of the compiler's complaints that an error repeats.
[<Literal>]
let private MostLines = 8

/// The milliseconds between looks for an interruption while the compiler runs.
[<Literal>]
let private Wait = 50

[<Literal>]
let private StepsInAWait = 10_000

let private fail (message: string) : 'T = raise (IllFormedException $"the C backend {message}")

let private words (variable: string) : string list =
    match Environment.GetEnvironmentVariable variable with
    | null -> []
    | text -> text.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> List.ofArray

/// What the compiler says, if it fails.
let private complaint (arguments: string list) : string option =
    let command = if (words "CC").IsEmpty then [ "cc" ] else words "CC"
    let start = ProcessStartInfo(command.Head, command.Tail @ arguments, RedirectStandardError = true)
    start.RedirectStandardOutput <- true
    try
        use compiler = Process.Start start
        let output = compiler.StandardOutput.ReadToEndAsync()
        let errors = compiler.StandardError.ReadToEndAsync()
        while not (compiler.WaitForExit Wait) do
            if Interruption.IsDue StepsInAWait then
                compiler.Kill(entireProcessTree = true)
                compiler.WaitForExit()
                raise (OperationCanceledException())
        // A terminal's Ctrl+C ends the compiler too, which is no fault of the code.
        if compiler.ExitCode <> 0 then
            Interruption.Check Int32.MaxValue
        if compiler.ExitCode = 0 then None else Some(errors.Result + output.Result)
    with :? Win32Exception ->
        fail $"needs a C compiler, and '{command.Head}' cannot be run; install one (Debian: gcc), or name one in CC"

/// The flags of the exported Makefile, and then plain ones for a compiler that refuses those.
let private tunings: string list list =
    let vectorised = [ "-O3"; "-fopenmp-simd"; "-DPROBLEM_SIMD"; "-fno-math-errno"; "-fno-trapping-math" ]
    let wide =
        if RuntimeInformation.ProcessArchitecture = Architecture.X64 then
            [ "-mprefer-vector-width=512" ]
        else
            []
    [ vectorised @ [ "-march=native" ] @ wide; [ "-O2" ] ]

let private compile (source: Source) (file: string) (library: string) : unit =
    let fftw = if source.UsesFftw then [ "-lfftw3" ] else []
    let attempts =
        seq {
            for tuning in tunings do
                for blas in (if source.UsesBlas then [ [ "-lopenblas" ]; [ "-lblas" ] ] else [ [] ]) do
                    [ "-std=c99"; "-shared"; "-fPIC" ]
                    @ tuning
                    @ words "CFLAGS"
                    @ [ file; "-o"; library ]
                    @ words "LDFLAGS"
                    @ fftw
                    @ blas
                    @ [ "-lm" ]
                    |> complaint
        }
    let outcomes = Seq.cache attempts
    if not (Seq.contains None outcomes) then
        let needs = [
            if source.UsesFftw then
                "\nThis model needs FFTW (Debian: libfftw3-dev)."
            if source.UsesBlas then
                "\nThis model needs CBLAS (Debian: libopenblas-dev)."
        ]
        let said = (Seq.last outcomes).Value.TrimEnd().Split '\n' |> Array.truncate MostLines
        fail ("could not compile its code:\n" + String.concat "\n" said + String.concat "" needs)

/// `text` is the whole file, which holds the source's own.
let load (source: Source) (text: string) : nativeint =
    try
        let folder = Directory.CreateTempSubdirectory "termwise-c-"
        try
            let file, library = Path.Combine(folder.FullName, "problem.c"), Path.Combine(folder.FullName, "problem.so")
            File.WriteAllText(file, text)
            compile source file library
            NativeLibrary.Load library
        finally
            // Windows keeps a library's file for as long as it is loaded.
            if not (OperatingSystem.IsWindows()) then
                folder.Delete true
    with
    | :? IOException
    | :? UnauthorizedAccessException as error -> fail $"cannot use the folder for temporary files: {error.Message}"
    | :? DllNotFoundException
    | :? BadImageFormatException as error -> fail $"could not load its code: {error.Message}"
