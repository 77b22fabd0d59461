using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>A record of the event log as a sentence. A kind that has none here shows its name and all that it holds.</summary>
internal static class EventWording
{
    public static string Of(PhaseRecord record)
    {
        var (start, end) = (Wording.Time(record.StartSeconds), Wording.Time(record.EndSeconds));
        return $"{(start == end ? $"At {start}" : $"From {start} to {end}")}, {What(record)}.";
    }

    private static string What(PhaseRecord record)
    {
        var (device, ap) = ($"device {record.Device}", $"access point {record.AccessPoint}");
        var (bits, joules) = (Wording.Amount(record.Bits ?? 0, "bit"), Wording.Amount(record.Joules ?? 0, "J"));
        var task = record.Task is { } id ? $"task {id} of {device}" : $"a task of {device}";
        var owner = record.Task is null ? device : task;
        var age = Wording.Amount(record.AgeSeconds ?? 0, "s");
        var share = record.Share is < 1 and var part ? $", on {Wording.Amount(100 * part, "")}% of the band" : "";
        return record.Phase switch
        {
            Phase.Decide when record.Causes == WakeCauses.None => "the scheduler decided",
            Phase.Decide => $"the scheduler decided anew ({Causes.Joined(record.Causes)})",
            Phase.Wpt => $"{ap} sent power, which cost {joules}",
            Phase.Compute when record.Task is not null => $"{device} computed {bits} of task {record.Task} with {joules}",
            Phase.Compute => $"{device} computed {bits} with {joules}",
            Phase.Upload => $"{device} uploaded {bits} to {ap} with {joules}{share}",
            Phase.Edge => $"{ap} computed {bits} for {owner} with {joules}",
            Phase.Backhaul => $"the backhaul of {ap} carried {bits} for {owner} with {joules}",
            Phase.Transit => $"the backhaul of {ap} held up {(record.Task is null ? $"a job of {device}" : task)} by its latency",
            Phase.Cloud => $"the cloud computed {bits} for {owner} with {joules}",
            Phase.Download => $"{ap} sent {device} {bits} of results with {joules}",
            Phase.Result => $"{device} had the result of {bits} from {ap}",
            Phase.Arrival when record.Task is not null => $"task {record.Task} with {bits} arrived at {device}",
            Phase.Arrival => $"{bits} arrived at {device}",
            Phase.Battery => $"the battery of {device} held {joules}",
            Phase.Done => $"{task} with {bits} was done, {age} after it arrived",
            Phase.Drop when record.Place == DropPlace.Scheduler => $"the scheduler dropped {bits} of {task}, aged {age}",
            Phase.Drop when record.Place == DropPlace.Buffer => $"the full buffer dropped {bits} of {task}, aged {age}",
            Phase.Drop => $"{task} missed its deadline at the age of {age}, and {bits} were dropped at the {Word(record.Place)}",
            Phase.Ambient => $"{device} harvested {joules} from its surroundings",
            Phase.Idle => $"{device} spent {joules} on being on",
            Phase.Channel => "the channel was drawn anew",
            Phase.Control => $"the channel's controls cost {joules}",
            Phase.Receive => $"{device} spent {joules} on receiving",
            Phase.LostHarvest => $"{device} missed {joules} of harvest",
            Phase.LostPacket => $"a packet of {bits} from {device} to {ap} was lost",
            Phase.Off => $"{device} was off",
            _ => string.Join(
                ", ",
                new[]
                {
                    Word(record.Phase),
                    record.Device is null ? null : device,
                    record.AccessPoint is null ? null : ap,
                    record.Bits is null ? null : bits,
                    record.Joules is null ? null : joules,
                }.OfType<string>()
            ),
        };
    }

    private static string Word(object? member) => member is null ? "" : OptionInfo.Word(member);
}
