namespace Termwise.Typed;

/// <summary>A physical unit. Two units are equal if they come to the same powers of the seven SI base units.</summary>
public interface IUnit;

/// <summary>A name for a unit. Declare one as <c>struct Speed : IUnit&lt;Per&lt;Meter, Second&gt;&gt;;</c>.</summary>
/// <typeparam name="TDefinition">The unit that it equals.</typeparam>
public interface IUnit<TDefinition> : IUnit
    where TDefinition : IUnit;

/// <summary>The unit of a pure number.</summary>
public readonly struct One : IUnit;

/// <summary>The product of two units.</summary>
public readonly struct Times<TLeft, TRight> : IUnit
    where TLeft : IUnit where TRight : IUnit;

/// <summary>The quotient of two units.</summary>
public readonly struct Per<TAbove, TBelow> : IUnit
    where TAbove : IUnit where TBelow : IUnit;

/// <summary>The square root of a unit.</summary>
public readonly struct Root<TUnit> : IUnit
    where TUnit : IUnit;

/// <summary>The cube root of a unit.</summary>
public readonly struct CubeRoot<TUnit> : IUnit
    where TUnit : IUnit;

/// <summary>The base unit of length, m.</summary>
public readonly struct Meter : IUnit;

/// <summary>The base unit of mass, kg.</summary>
public readonly struct Kilogram : IUnit;

/// <summary>The base unit of time, s.</summary>
public readonly struct Second : IUnit;

/// <summary>The base unit of electric current, A.</summary>
public readonly struct Ampere : IUnit;

/// <summary>The base unit of temperature, K.</summary>
public readonly struct Kelvin : IUnit;

/// <summary>The base unit of amount of substance, mol.</summary>
public readonly struct Mole : IUnit;

/// <summary>The base unit of luminous intensity, cd.</summary>
public readonly struct Candela : IUnit;

/// <summary>The unit of angle.</summary>
public readonly struct Radian : IUnit<One>;

/// <summary>The unit of frequency.</summary>
public readonly struct Hertz : IUnit<Per<One, Second>>;

/// <summary>The unit of force.</summary>
public readonly struct Newton : IUnit<Per<Times<Kilogram, Meter>, Times<Second, Second>>>;

/// <summary>The unit of pressure.</summary>
public readonly struct Pascal : IUnit<Per<Newton, Times<Meter, Meter>>>;

/// <summary>The unit of energy.</summary>
public readonly struct Joule : IUnit<Times<Newton, Meter>>;

/// <summary>The unit of power.</summary>
public readonly struct Watt : IUnit<Per<Joule, Second>>;

/// <summary>The unit of charge.</summary>
public readonly struct Coulomb : IUnit<Times<Ampere, Second>>;

/// <summary>The unit of potential.</summary>
public readonly struct Volt : IUnit<Per<Watt, Ampere>>;

/// <summary>The unit of resistance.</summary>
public readonly struct Ohm : IUnit<Per<Volt, Ampere>>;

/// <summary>The unit of conductance.</summary>
public readonly struct Siemens : IUnit<Per<Ampere, Volt>>;

/// <summary>The unit of capacitance.</summary>
public readonly struct Farad : IUnit<Per<Coulomb, Volt>>;

/// <summary>The unit of magnetic flux.</summary>
public readonly struct Weber : IUnit<Times<Volt, Second>>;

/// <summary>The unit of magnetic flux density.</summary>
public readonly struct Tesla : IUnit<Per<Weber, Times<Meter, Meter>>>;

/// <summary>The unit of inductance.</summary>
public readonly struct Henry : IUnit<Per<Weber, Ampere>>;

/// <summary>The unit of absorbed dose.</summary>
public readonly struct Gray : IUnit<Per<Joule, Kilogram>>;

/// <summary>The unit of illuminance.</summary>
public readonly struct Lux : IUnit<Per<Candela, Times<Meter, Meter>>>;
