namespace Wpmec.Sim.Tests;

/// <summary>Whoever adds a key, a word, a model or a scheduler must say who handles it.</summary>
internal sealed class HandlingTests : Sandbox
{
    private static readonly ModelCatalog Bundled = new([], new Errors());

    [Test]
    public void Every_key_and_word_has_a_row() =>
        Assert.That(
            Handling.Of.Keys,
            Is.EquivalentTo(
                Feature.AllOf(typeof(RunSettings)).Concat(Feature.AllOf(typeof(ArrivalOptions), "arrivals.")).Append(Feature.OnDemand)
            ),
            "Say in Handling.cs who handles each."
        );

    [Test]
    public void Every_bundled_scheduler_is_a_planner_or_passes_on_the_users_decisions() =>
        Assert.That(
            Bundled.Of(ModelKind.Scheduler).Select(model => model.Name).Except(Handling.Relays).Select(Handling.PlannerOf),
            Is.EquivalentTo(Enum.GetValues<Planner>().Except([Planner.None, Planner.Bound])),
            "Add it to Planner.cs, and to the rows of Handling.cs that it handles."
        );

    [Test]
    public void The_bound_handles_or_declines_every_bundled_model_and_option()
    {
        var models = Bundled.All.Where(model => model.Kind != ModelKind.Scheduler && model.Kind != ModelKind.Metrics).ToList();
        Assert.That(
            BoundedModels.Handled.Keys.Concat(BoundedModels.Declined.Keys.Where(name => !name.Contains('.'))),
            Is.EquivalentTo(models.Select(model => model.ToString())),
            "Say in BoundedModels.cs whether the bound holds for each."
        );

        foreach (var model in models.Where(model => BoundedModels.Handled.ContainsKey(model.ToString())))
        {
            var options = Feature
                .AllOf(model.OptionsType)
                .Concat(model.Kind == ModelKind.Arrivals ? Feature.AllOf(typeof(ArrivalOptions)) : []);
            Assert.That(
                BoundedModels.Handled[model.ToString()],
                Is.EquivalentTo(options.Where(option => !BoundedModels.Declined.ContainsKey($"{model.Kind.Key}.{option.Split('.')[0]}"))),
                $"Say in BoundedModels.cs whether the bound holds for each option of {model}."
            );
        }
    }

    [Test]
    public void A_key_is_a_feature_once_it_leaves_its_default() =>
        Assert.That(
            Feature.UsedBy(
                Settings(
                    """
                    network: {access: noma, swipt: true, wpt_sources: unlimited}
                    access_points: {positions: [[1, 1]]}
                    devices: [{offloading: partial}, {idle_power: 1 uW}, {count: 0, deadline: 1 s}]
                    """
                )
            ),
            Is.EquivalentTo(["network.access=noma", "access_points.positions", "devices.idle_power"])
        );

    [Test]
    public void A_word_without_a_row_is_refused_by_the_bound_and_by_the_schedulers()
    {
        var settings = Settings("scheduler: edf") with { Network = new NetworkSettings { Access = (MultipleAccess)7 } };

        Assert.That(
            EnergyBound.Compute(new RunBuilder(settings, 1), default).Reason,
            Is.EqualTo("the bound does not handle network.access=7")
        );
        Assert.That(
            () => new RunBuilder(settings, 1).Build(),
            Throws.Exception.Message.Contains(
                "does not handle network.access=7; leave that key at its default, or use a scheduler of your own"
            )
        );
    }

    [Test]
    public void A_refusal_names_the_key_and_the_schedulers_that_handle_it() =>
        Assert.That(
            Refusal("devices: {circuit_power: 1 mW}\nscheduler: lodco").Single(),
            Does.StartWith("s.yaml:2:")
                .And.Contain("scheduler 'lodco'")
                .And.Contain("devices.circuit_power")
                .And.Contain("edf, equal-share, earliest-finish, or")
        );

    [Test]
    public void A_model_that_no_device_uses_does_not_stop_the_bound() =>
        Assert.That(BoundedModels.Refusal(Settings("harvester: logistic\ndevices: {harvester: linear}")), Is.Null);
}
