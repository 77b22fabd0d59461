namespace Wpmec.Sim.Boundary;

/// <summary>A column of one kind of window, with the way to read it and to set it. Null is a value that is left out.</summary>
internal sealed record WindowColumn<T>(Datum Datum, Func<T, double?> Get, Func<T, double, T> With);
