namespace Termwise.Codegen

/// The machine that a plan is made for. Tests describe a tiny one, so that small arrays are planned as large ones are.
type Target = {
    /// The doubles in a vector: 2, 4 or 8.
    Width: int
    /// Its passes are FFTW's, which keeps a spectrum in row-major order, and not the runtime's `SplitFourier`.
    HasFftw: bool
    /// The doubles that a block of rows should touch: about the first-level cache.
    NearCache: int
    /// The doubles that stay in the second-level cache while others stream by.
    FarCache: int
    /// The cycles of work below which a second thread costs what it saves.
    WorthSharing: float
    /// The most tasks of a stage, which bounds the threads that it can use.
    MostTasks: int
    /// The work, in additions an element, that is worth a write and a read to avoid.
    WorthKeeping: float
    /// Compilers slow down and give up optimising beyond about this many operations in a loop's body.
    LongestBody: int
    /// Beyond this many scalar operations, compiling them takes longer than most solves, so they start on a tape.
    MostScalars: int
    /// An axis up to this length may be written out, with one array for each of its positions.
    ShortAxis: int
    /// An array of up to this many elements, with none but short axes, is worked on as scalars.
    LargestAsScalars: int
}

module Target =
    let standard: Target = {
        Width = Termwise.Runtime.Lanes.Width
        HasFftw = false
        NearCache = 8192
        FarCache = 65536
        WorthSharing = 120000.0
        MostTasks = 64
        WorthKeeping = 40.0
        LongestBody = 500
        MostScalars = 40000
        ShortAxis = 12
        LargestAsScalars = 0
    }
