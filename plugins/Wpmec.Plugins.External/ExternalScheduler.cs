using System.Net.Sockets;

namespace Wpmec.Plugins.External;

[Model("external", "Any program, in lock-step over its standard streams or a socket.")]
public sealed class ExternalScheduler(ExternalOptions options, RunContext context) : IScheduler, IDisposable
{
    private readonly ExternalProgram program = new(options, context, isMetric: false);
    private bool isGoodbyeDue;

    public void Decide(Slot slot, Decision decision)
    {
        isGoodbyeDue = false;
        try
        {
            var wire = program.BeginExchange();
            wire.SendSlot(slot);
            wire.ReceiveDecision(decision, context.Network, program.Declared);
        }
        catch (Exception exception) when (ExternalProgram.IsFailure(exception))
        {
            throw program.Explain(exception);
        }

        // After a request to be woken, only the end of the run shows that no call follows.
        isGoodbyeDue = slot.Index == context.Slots - 1;
        if (!decision.AsksToBeWoken())
        {
            SayGoodbyeIfDue();
        }
    }

    public void Dispose()
    {
        SayGoodbyeIfDue();
        program.Dispose();
    }

    private void SayGoodbyeIfDue()
    {
        if (!isGoodbyeDue)
        {
            return;
        }

        try
        {
            isGoodbyeDue = false;
            program.BeginExchange().SendJson("end");
            program.Finish();
        }
        catch (Exception exception) when (exception is ProtocolException or IOException or SocketException or OperationCanceledException)
        {
            // A program that counts the slots may have left already. Every decision is in, so the run stands.
        }
    }
}
