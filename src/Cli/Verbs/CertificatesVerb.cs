using System.CommandLine;
using Dunlin.Node;
using Dunlin.Problems;

namespace Dunlin.Cli;

internal static class CertificatesVerb
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder to write, which members then take as --tls.",
        };
        var hosts = new Option<string[]>("--host")
        {
            HelpName = "NAME",
            Description = "A name or address at which clients reach a seed by HTTPS. May be repeated.",
        };
        var authority = new Option<string>("--authority")
        {
            HelpName = "FILE",
            Description = "Issue from this existing authority. Default: DIR-authority.pem, made if absent.",
        };
        var command = new Command("certificates", "Make the certificates by which a cluster's members know each other.")
        {
            folder,
            hosts,
            authority,
        };
        command.SetAction(parsed =>
            Write(parsed.GetRequiredValue(folder), parsed.GetValue(hosts) ?? [], parsed.GetValue(authority))
        );
        return command;
    }

    private static void Write(string folder, string[] hosts, string? named)
    {
        if (folder.Length == 0 || named?.Length == 0)
            throw new InputException(folder.Length == 0 ? "DIR" : "--authority", 0, "it is empty; give a path");
        CertificateAuthority.CheckRequest(folder, hosts);

        // Beside the folder, so that copying the folder to a member does not take the authority's key along.
        var path = named
            ?? Path.GetRelativePath(
                ".",
                $"{Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))}-authority.pem"
            );
        var isNew = named is null && !File.Exists(path);
        using var authority = isNew
            ? CertificateAuthority.Create(DateTimeOffset.UtcNow)
            : CertificateAuthority.Load(path);
        if (isNew)
            authority.Save(path);
        var end = authority.Issue(folder, hosts, DateTimeOffset.UtcNow);
        Terminal.Line(
            $"Wrote {folder}, valid until {end:yyyy-MM-dd}. Copy it to each member, and start them with --tls {folder}"
        );
        Terminal.Line(
            isNew
                ? $"Wrote {path}, which issues more with --authority. Keep it secret, and off the members."
                : $"It was issued by {path}."
        );
    }
}
