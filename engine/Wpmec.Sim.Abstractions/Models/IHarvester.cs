namespace Wpmec.Sim;

/// <summary>Turns received radio power into battery power. It keeps no state: schedulers call it to plan.</summary>
public interface IHarvester
{
    /// <summary>The efficiency μ if the output is exactly μ times the input, else null.</summary>
    double? LinearEfficiency => null;

    /// <summary>The power that reaches the battery, from 0 to <paramref name="receivedWatts"/>.</summary>
    double HarvestedWatts(double receivedWatts);
}
