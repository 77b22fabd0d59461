namespace Wpmec.Sim;

/// <summary>An arrival model whose tasks arrive when a decision asks for a sample.</summary>
internal interface IOnDemand
{
    /// <summary>The size of the next sample of the device at a place among the model's, before scaling.</summary>
    double DrawSample(int place);
}
