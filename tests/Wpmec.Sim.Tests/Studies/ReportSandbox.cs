using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>Runs studies and draws their reports in this process, into the folder "out".</summary>
internal abstract class ReportSandbox : Sandbox
{
    public static StudyRunner Runner => new(new LocalExecutor(jobs: 2), jobs: 2, CancellationToken.None);

    protected StudyResults Study(string yaml) => Runner.Run(new Study(Load(yaml), ResultFolder.Claim(PathOf("out")))).Results!;

    protected ReportPlan Plan(string yaml) => new(Study(yaml), PathOf("out"));

    protected static IEnumerable<Shape> All(IEnumerable<Shape> shapes) =>
        shapes.SelectMany(shape => shape is Group group ? All(group.Shapes).Prepend(shape) : [shape]);

    protected static List<string> Texts(DrawnFigure figure) => [.. All(figure.Drawing.Shapes).OfType<Label>().Select(label => label.Text)];

    protected static DrawnFigure Drawn(ReportPlan plan, string name) => plan.Figures.Single(figure => figure.Name == name).ForScreen();
}
