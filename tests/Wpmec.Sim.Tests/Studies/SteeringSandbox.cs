namespace Wpmec.Sim.Tests;

/// <summary>An access point with two antennas flies 1 m east and then 0.5 m north, and a written trace aims its power.</summary>
internal abstract class SteeringSandbox : ReportSandbox
{
    protected const string Trace = "{type: trace, file: plan.csv, length: 3}";

    protected const string Scenario = $$"""
        slots: 3
        access_points: {positions: [[1, 1]], antennas: 2, height: 3}
        devices: {positions: [[2, 2], [5, 1], [4, 4]]}
        channel:
          type: rayleigh
          flight: {max_speed: 100, propulsion: quadratic, coefficient: 0.01}
          surface: {position: [3, 3], elements: 2}
        scheduler: {{Trace}}
        record: [slots, devices, events, observed]

        """;

    [SetUp]
    public void WriteInputs() =>
        Write(
            "plan.csv",
            """
            slot,action,ap,power,duration,axis,element,value,window,beam,antenna,real,imaginary
            0,velocity,0,,,0,,100,,,,,
            0,velocity,0,,,1,,0,,,,,
            0,wpt,0,2,0.005,,,,,,,,
            0,beam,,,,,,,0,0,0,0.6,0
            0,beam,,,,,,,0,0,1,0,-0.8
            2,velocity,0,,,0,,0,,,,,
            2,velocity,0,,,1,,50,,,,,
            2,phases,,,,,0,1,,,,,
            2,phases,,,,,1,2,,,,,
            """
        );
}
