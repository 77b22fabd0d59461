namespace Wpmec.Sim.Boundary;

/// <summary>The observed fields that list single tasks.</summary>
internal static class TaskFields
{
    private static readonly Datum Id = new("id", "", "Its number in the run.") { Kind = DatumKind.Whole };
    private static readonly Datum Device = new("device", "", "Where it arrived.") { Kind = DatumKind.Device };

    public static readonly Field<Slot> Ended = new(
        "ended_tasks",
        "",
        "The tasks that have been completed or dropped since the previous call, in the order of their ends."
    )
    {
        Form = FieldForm.Records,
        Columns =
        [
            Id,
            Device,
            new("bits", "bit", "Its whole size."),
            new("arrival_s", "s", "When it arrived, from the start of the run."),
            new("end_s", "s", "When it ended, from the start of the run."),
            new("dropped", "", "It was dropped, and not completed.") { Kind = DatumKind.Flag },
        ],
        Presence = Presence.WithTasks,
        Get = (slot, numbers) =>
        {
            foreach (var task in slot.EndedTasks)
            {
                numbers.AddRange(task.Id, task.Device, task.Bits, task.ArrivalSeconds, task.EndSeconds, task.IsDropped ? 1 : 0);
            }
        },
        Set = (slot, task) =>
            slot.GivenEnded.Add(
                new EndedTask
                {
                    Id = (long)task[0],
                    Device = (int)task[1],
                    Bits = task[2],
                    ArrivalSeconds = task[3],
                    EndSeconds = task[4],
                    IsDropped = task[5] != 0,
                }
            ),
    };
}
