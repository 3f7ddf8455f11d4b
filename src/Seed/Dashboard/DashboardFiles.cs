using Dunlin.Studies;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Dunlin.Seed;

/// <summary>The page and what it loads. They hold nothing of the cluster, so they need no token.</summary>
internal static class DashboardFiles
{
    public const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> Types = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
    };

    private static readonly Dictionary<string, IResult> Files = typeof(DashboardFiles)
        .Assembly.GetManifestResourceNames()
        .Select(name => (Name: name, Text: Read(name)))
        .Append((Name: "page.css", Text: PageStyle.Css))
        .ToDictionary(
            file => file.Name == "index.html" ? "/" : $"/dashboard/{file.Name}",
            file => Results.Text(file.Text, $"{Types[Path.GetExtension(file.Name)]}; charset=utf-8")
        );

    public static bool Has(PathString path) => Files.ContainsKey(path.Value ?? "");

    public static void Map(IEndpointRouteBuilder routes)
    {
        foreach (var (path, file) in Files)
            routes.MapGet(path, file.ExecuteAsync).ExcludeFromDescription();
    }

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(DashboardFiles).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
