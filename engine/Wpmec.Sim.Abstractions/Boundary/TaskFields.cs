namespace Wpmec.Sim.Boundary;

/// <summary>The fields that list single tasks, and those by which a decision names them.</summary>
internal static class TaskFields
{
    public static readonly Datum Task = new("id", "", "The task's number.") { Kind = DatumKind.Whole, RecordedAs = "task" };

    // So that a message stays short when tasks pile up.
    private const int MostOfDevice = 256;
    private const int MostOfStation = 1024;

    private static readonly Datum Device = new("device", "", "Where it arrived.") { Kind = DatumKind.Device };
    private static readonly Datum Ap = new("ap", "", "Where it is placed, or else where some of it was last sent, or −1.")
    {
        Kind = DatumKind.Ap,
    };
    private static readonly Datum Server = new("server", "", "The access point whose server runs it.")
    {
        Kind = DatumKind.Ap,
        Words = ["cloud"],
        IsOptional = true,
    };

    /// <summary>A run gives every column. The later ones are optional for those who arrange a slot.</summary>
    private static readonly Datum[] OpenColumns =
    [
        Device,
        new("bits", "bit", "What is neither computed nor sent."),
        new("age_s", "s", "The time since it arrived."),
        new("begun_locally", "", "The device's CPU has computed some of it.") { Kind = DatumKind.Flag },
        Ap,
        new("id", "", "Its number in the run.") { Kind = DatumKind.Whole, IsOptional = true },
        new("size_bits", "bit", "Its whole size.") { IsOptional = true },
        new("cycles", "", "The cycles that it still needs, wherever its parts are.") { IsOptional = true },
        new("cycles_per_bit", "", "The cycles that one of its bits needs.") { IsOptional = true },
        new("deadline_s", "s", "The age at which it is dropped.") { IsOptional = true, MayBeUnlimited = true },
        new("place", "", "Where it is. At its device, that is where it is placed, or else `device`.")
        {
            Kind = DatumKind.Word,
            Words = Array.ConvertAll(Enum.GetNames<TaskPlace>(), name => name.ToLowerInvariant()),
            IsOptional = true,
        },
        Server,
        new("begun", "", "Some of it has been computed or sent.") { Kind = DatumKind.Flag, IsOptional = true },
    ];

    public static readonly Field<Slot> Waiting = new(
        "tasks",
        "",
        $"The oldest {MostOfDevice} tasks with bits at each device, oldest first."
    )
    {
        Form = FieldForm.Records,
        Columns = OpenColumns,
        IsByDevice = true,
        Presence = Presence.WithTasks,
        Get = (slot, numbers) =>
        {
            foreach (var tasks in slot.Tasks)
            {
                Append(tasks ?? [], MostOfDevice, numbers);
            }
        },
        Set = (slot, task) => slot.Tasks[(int)task[0]] = [.. slot.WaitingTasks((int)task[0]), Given(slot, task)],
    };

    public static readonly Field<Slot> Offloaded = new(
        "offloaded_tasks",
        "",
        $"The open tasks that have left their devices, oldest first. It has the oldest {MostOfStation} at each server, link and download."
    )
    {
        Form = FieldForm.Records,
        Columns = OpenColumns,
        Presence = Presence.WithTasks,
        Get = (slot, numbers) => Append(slot.Ledger?.Offloaded(MostOfStation) ?? slot.GivenOffloaded, int.MaxValue, numbers),
        Set = (slot, task) => slot.GivenOffloaded.Add(Given(slot, task)),
    };

    public static readonly Field<Slot> Ended = new(
        "ended_tasks",
        "",
        "The tasks that have been completed or dropped since the previous call, in the order of their ends."
    )
    {
        Form = FieldForm.Records,
        Columns =
        [
            Task,
            Device,
            new("bits", "bit", "Its whole size."),
            new("arrival_s", "s", "When it arrived, from the start of the run."),
            new("end_s", "s", "When it ended, from the start of the run."),
            new("dropped", "", "It was dropped, and not completed.") { Kind = DatumKind.Flag },
            new("cycles", "", "All the cycles that it needed."),
            Ap,
            Server,
        ],
        Presence = Presence.WithTasks,
        Get = (slot, numbers) =>
        {
            foreach (var task in slot.EndedTasks)
            {
                numbers.AddRange(task.Id, task.Device, task.Bits, task.ArrivalSeconds, task.EndSeconds, task.IsDropped ? 1 : 0);
                numbers.AddRange(task.Cycles, task.AccessPoint ?? -1, task.Server ?? double.NaN);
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
                    Cycles = task[6],
                    AccessPoint = task[7] < 0 ? null : (int)task[7],
                    Server = IndexOrNull(task[8]),
                }
            ),
    };

    public static readonly Field<Decision>[] Orders =
    [
        new("placements", "", "The tasks that are placed, in that order.")
        {
            Form = FieldForm.Records,
            Columns =
            [
                Task,
                new("ap", "", "Where it is uploaded. Without one, its own CPU runs it.") { Kind = DatumKind.Ap, IsOptional = true },
                Server,
            ],
            Presence = Presence.WithTasks,
            Action = "place",
            Get = (decision, numbers) =>
            {
                foreach (var (task, accessPoint, server) in decision.Placements)
                {
                    numbers.AddRange(task, accessPoint ?? double.NaN, server ?? double.NaN);
                }
            },
            Set = (decision, values) => decision.Place((long)values[0], IndexOrNull(values[1]), IndexOrNull(values[2])),
        },
        new("dropped_tasks", "", "The tasks that are dropped, by their numbers.")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Whole,
            Presence = Presence.WithTasks,
            Action = "drop_task",
            RecordedAs = Task.RecordedAs,
            Get = (decision, numbers) =>
            {
                foreach (var task in decision.DroppedTasks)
                {
                    numbers.Add(task);
                }
            },
            Set = (decision, task) => decision.DropTask((long)task[0]),
        },
        new("speeds", "", "The new speeds of tasks at servers with `sharing: scheduler`.")
        {
            Form = FieldForm.Records,
            Columns = [Task, new("cpu_hz", "Hz", "Its speed.") { RecordedAs = "frequency" }],
            Presence = Presence.WithTasks,
            Action = "serve",
            Get = (decision, numbers) =>
            {
                foreach (var (task, hertz) in decision.Speeds)
                {
                    numbers.AddRange(task, hertz);
                }
            },
            Set = (decision, values) => decision.Serve((long)values[0], values[1]),
        },
    ];

    /// <summary>A task of an arranged slot. What is left out follows from its device, and its number is −1 until it gets one.</summary>
    public static WaitingTask Given(Slot slot, params ReadOnlySpan<double> row)
    {
        var (device, bits) = (slot.Network.Devices[(int)row[0]], row[1]);
        var (accessPoint, size) = (row[4] < 0 ? (int?)null : (int)row[4], Or(row, 6, bits));
        var cyclesPerBit = Or(row, 8, bits > 0 ? Or(row, 7, bits * device.CyclesPerBit) / bits : device.CyclesPerBit);
        var place = (TaskPlace)Or(row, 10, (int)(bits > 0 ? TaskPlace.Device : TaskPlace.Edge));
        return new WaitingTask
        {
            Device = (int)row[0],
            Bits = bits,
            AgeSeconds = row[2],
            IsBegunLocally = row[3] != 0,
            AccessPoint = accessPoint,
            Id = (long)Or(row, 5, -1),
            SizeBits = size,
            Cycles = Or(row, 7, (bits > 0 ? bits : size) * cyclesPerBit),
            CyclesPerBit = cyclesPerBit,
            DeadlineSeconds = Or(row, 9, device.DeadlineSeconds),
            Place = place,
            Server = IndexOrNull(Or(row, 11, place == TaskPlace.Cloud ? Cloud.Server : double.NaN)) ?? accessPoint,
            IsBegun = Or(row, 12, accessPoint is not null && place != TaskPlace.Radio ? 1 : 0) != 0 || row[3] != 0,
        };
    }

    private static double Or(ReadOnlySpan<double> row, int column, double otherwise) =>
        column < row.Length && !double.IsNaN(row[column]) ? row[column] : otherwise;

    private static int? IndexOrNull(double value) => double.IsNaN(value) ? null : (int)value;

    private static void Append(IReadOnlyList<WaitingTask> tasks, int most, List<double> numbers)
    {
        for (var k = 0; k < Math.Min(tasks.Count, most); k++)
        {
            var task = tasks[k];
            numbers.AddRange(task.Device, task.Bits, task.AgeSeconds, task.IsBegunLocally ? 1 : 0, task.AccessPoint ?? -1, task.Id);
            numbers.AddRange(task.SizeBits, task.Cycles, task.CyclesPerBit, task.DeadlineSeconds, (int)task.Place);
            numbers.AddRange(task.Server ?? double.NaN, task.IsBegun ? 1 : 0);
        }
    }
}
