namespace Dunlin.Studies;

/// <summary>The one look of the report and the dashboard.</summary>
internal static class PageStyle
{
    public static string Css => field ??= Resources.Text("page.css");
}
