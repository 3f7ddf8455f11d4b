using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Dunlin.Dashboard.Tests;

/// <summary>One tab of the machine's Chromium, and what goes wrong in it.</summary>
internal sealed class Visitor(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    // Only there so that a hang fails the test.
    private const float PatienceMs = 120_000;

    public IPage Page => page;

    public ConcurrentQueue<string> Errors { get; } = [];

    public ILocator this[string selector] => page.Locator(selector);

    public static async Task<Visitor> StartAsync()
    {
        var chromium = Tools.Find("chromium", "chromium");
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        var visitor = new Visitor(playwright, browser, await browser.NewPageAsync());
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        visitor.Page.SetDefaultTimeout(PatienceMs);
        visitor.Page.PageError += (_, error) => visitor.Errors.Enqueue(error);
        visitor.Page.Console += (_, message) =>
        {
            if (message.Type == "error")
                visitor.Errors.Enqueue(message.Text);
        };
        return visitor;
    }

    public Task Sees(string selector, string text) =>
        Assertions.Expect(this[$"{selector} >> visible=true"]).ToContainTextAsync(text);

    /// <summary>Presses a button with the keyboard.</summary>
    public Task Presses(string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true })
            .And(this["button:not([aria-busy])"])
            .PressAsync("Enter");

    public async Task<string> Downloads(string name) =>
        await File.ReadAllTextAsync(await (await page.RunAndWaitForDownloadAsync(() => Presses(name))).PathAsync());

    /// <summary>Checks that the page fits a phone. With DASHBOARD_SCREENSHOTS set to a folder, also saves how it looks.</summary>
    public async Task Looks(string name)
    {
        foreach (
            var (width, scheme) in new[]
            {
                (380, ColorScheme.Dark),
                (380, ColorScheme.Light),
                (1200, ColorScheme.Dark),
                (1200, ColorScheme.Light),
            }
        )
        {
            await page.SetViewportSizeAsync(width, 800);
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
            if (Environment.GetEnvironmentVariable("DASHBOARD_SCREENSHOTS") is { } folder)
                await page.ScreenshotAsync(
                    new()
                    {
                        Path = Path.Combine(folder, $"{name}-{width}-{scheme}.png"),
                        FullPage = true,
                        Caret = ScreenshotCaret.Initial,
                    }
                );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
