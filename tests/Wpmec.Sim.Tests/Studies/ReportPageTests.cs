using Microsoft.Playwright;
using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>Drives the page in a browser that is offline.</summary>
internal sealed class ReportPageTests : ReportSandbox
{
    private const string Script = "</script><script>document.title='x'</script>";

    private const string Awkward = $$"""
        name: "{{Script}}"
        description: "{{Script}}"
        slots: 200
        replications: 2
        devices: {count: 4, initial_energy: 50%}
        access_points: {count: 2}
        record: [slots, devices, events]
        events: {first_slot: 30, slots: 3}
        sweep:
          arrivals.scale: [0.5, 30]
          scheduler: [{label: "\"><img src=x>"}, {type: lco, label: "=1+1"}, {type: fo, label: "a b; $(x) x_{1}"}]
        """;

    [Test]
    [Category("Slow")]
    public async Task The_controls_work_and_users_text_stays_text()
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        var results = Study(Awkward);
        Report.Write(results, PathOf("out"));
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-background-networking", "--disable-component-update"] }
        );
        var page = await browser.NewPageAsync(new() { Offline = true });
        var (complaints, requests) = (new List<string>(), new List<string>());
        page.Console += (_, message) => complaints.Add(message.Text);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) => requests.Add(request.Url);
        await page.GotoAsync(new Uri(PathOf("out/report.html")).AbsoluteUri);

        await CheckFigures(page);
        await ChooseHoverAndHide(page, results);
        await HoverOverHeatMap(page);
        await Sort(page, results);
        await Zoom(page);
        Assert.That(complaints, Is.Empty);
        Assert.That(requests, Has.One.Items);
        Assert.That(await page.Locator("script, img").CountAsync(), Is.EqualTo(1));
        Assert.That((await page.TitleAsync(), await page.Locator(".description").InnerTextAsync()), Is.EqualTo((Script, Script)));
    }

    private static async Task ChooseHoverAndHide(IPage page, StudyResults results)
    {
        await page.SelectOptionAsync("#metric", "backlog_bits");
        var figure = page.Locator("#chosen figure").First;
        var curves = figure.Locator("[data-curve]");
        Assert.That(await figure.Locator("figcaption").InnerTextAsync(), Does.StartWith("Backlog against arrival scale."));

        await figure.Locator("[data-hides]").Nth(1).ClickAsync();
        await figure.Locator("[data-hides]").Nth(2).PressAsync("Enter");
        Assert.That(
            await Task.WhenAll((await curves.AllAsync()).Select(curve => curve.IsVisibleAsync())),
            Is.EqualTo(new[] { true, false, false })
        );

        await curves.First.Locator(".spot").Last.HoverAsync();
        var mean = Amounts.Show(results.Points[3].Of("backlog_bits").Mean!.Value, "b");
        Assert.That(await page.Locator("#tip").InnerTextAsync(), Does.StartWith($"\"><img src=x>\nArrival scale: 30\nBacklog: {mean} ("));
    }

    private static async Task HoverOverHeatMap(IPage page)
    {
        await page.Locator("[data-tiles]")
            .HoverAsync(
                new()
                {
                    Position = new() { X = 2, Y = 5 },
                }
            );
        Assert.That(await page.Locator("#tip").InnerTextAsync(), Does.StartWith("Device 3, slot 0: "));
    }

    private static async Task Sort(IPage page, StudyResults results)
    {
        var energies = results.Points.Select(point => point.Of(Metric.Energy).Mean * 1e3).Order().ToList();
        foreach (var expected in new[] { energies, [.. energies.AsEnumerable().Reverse()] })
        {
            await page.Locator("#summary th", new() { HasText = "Energy per slot (mJ)" }).ClickAsync();
            var cells = await page.Locator("#summary td:nth-child(4)").AllInnerTextsAsync();
            Assert.That(cells.Select(cell => Number(cell.Split(' ')[0])), Is.EqualTo(expected).Within(0.5).Percent);
        }
    }

    private static async Task Zoom(IPage page)
    {
        var timeline = page.Locator("figure.wide").First;
        var (bar, ticks) = (timeline.Locator("[data-curve=compute] > rect").First, timeline.Locator("[data-ticks] text"));
        var width = Number((await bar.GetAttributeAsync("width"))!);

        // Half of the time from 300 ms to 330 ms, about its middle.
        await timeline.GetByText("Zoom in").ClickAsync();
        Assert.That(Number((await bar.GetAttributeAsync("width"))!), Is.EqualTo(2 * width));
        Assert.That(await ticks.AllTextContentsAsync(), Is.EqualTo(new[] { "308", "310", "312", "314", "316", "318", "320", "322" }));
        await timeline.GetByText("Reset").ClickAsync();
        Assert.That(Number((await bar.GetAttributeAsync("width"))!), Is.EqualTo(width));
    }

    private async Task CheckFigures(IPage page)
    {
        var clipped = await page.EvaluateAsync<string[]>(
            """
            () => [...document.querySelectorAll('figure svg text:not([display])')].filter(text => {
                const box = text.getBoundingClientRect(), frame = text.closest('svg').getBoundingClientRect();
                return box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
            }).map(text => text.textContent)
            """
        );
        var drawn = await page.EvaluateAsync<int>(
            "() => [...document.querySelectorAll('figure svg')].filter(svg => svg.getBoundingClientRect().height > 100 && svg.querySelectorAll('text').length > 4).length"
        );
        Assert.That(clipped, Is.Empty);
        Assert.That(drawn, Is.EqualTo(Directory.GetFiles(PathOf("out/figures"), "*.svg").Length).And.GreaterThan(9));
    }
}
