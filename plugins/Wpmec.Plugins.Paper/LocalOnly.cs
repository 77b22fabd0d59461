namespace Wpmec.Plugins.Paper;

[Model("lco", "Local computing only: the paper's WPT and CPU rules, and no uploads.")]
public sealed class LocalOnly(LyapunovOptions options, RunContext context) : IScheduler
{
    private readonly DevicePlan plan = new(options, context.Network);

    public void Decide(Slot slot, Decision decision)
    {
        plan.Weigh(slot, slot.BacklogBits, CpuLimit.Backlog);
        plan.ChooseFrequencies(decision.CpuHertz);
        plan.TransferPower(decision, plan.ChooseWpt(slot).AccessPoint);
    }
}
