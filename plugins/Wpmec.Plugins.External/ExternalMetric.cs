namespace Wpmec.Plugins.External;

[Model("external", "Any program, which is sent each measured slot and then gives its numbers.")]
public sealed class ExternalMetric(ExternalOptions options, RunContext context) : IMetric, IDisposable
{
    private readonly ExternalProgram program = new(options, context, isMetric: true);

    public void Observe(Slot slot, SlotOutcome outcome)
    {
        try
        {
            program.BeginExchange().ShowToMetric(slot);
        }
        catch (Exception exception) when (ExternalProgram.IsFailure(exception))
        {
            throw program.Explain(exception);
        }
    }

    public IReadOnlyDictionary<string, double> Result()
    {
        try
        {
            var result = program.BeginExchange().AskForResult();
            program.Finish();
            return result;
        }
        catch (Exception exception) when (ExternalProgram.IsFailure(exception))
        {
            throw program.Explain(exception);
        }
    }

    public void Dispose() => program.Dispose();
}
