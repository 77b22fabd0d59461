namespace Wpmec.Plugins.Paper;

[Model("fo", "Full offloading: the paper's WPT and upload rules with the CPUs off. WPT wins every conflict.")]
public sealed class FullOffloading : IScheduler
{
    private readonly DevicePlan plan;
    private readonly Offloading offloading;

    public FullOffloading(LyapunovOptions options, RunContext context)
    {
        plan = new DevicePlan(options, context.Network);
        offloading = new Offloading(options, context.Network, plan);
    }

    public void Decide(Slot slot, Decision decision)
    {
        plan.Weigh(slot, slot.BacklogBits, CpuLimit.Off);
        offloading.Decide(slot, decision, wptAlwaysWins: true);
    }
}
