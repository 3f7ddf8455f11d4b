using System.Diagnostics;
using System.Globalization;

namespace Dunlin.Cli.Tests;

/// <summary>A file system of a few megabytes, mounted in namespaces of its own, which needs no root and leaves nothing behind.</summary>
internal sealed class SmallDisk : IDisposable
{
    /// <summary>Where it is, within the folder.</summary>
    public const string Name = "disk";

    private readonly TemporaryFolder _folder;
    private readonly DunlinProcess _holder;

    private SmallDisk(TemporaryFolder folder, DunlinProcess holder) => (_folder, _holder) = (folder, holder);

    /// <summary>One of its files, as seen from outside its namespaces.</summary>
    public string this[string name] => $"/proc/{_holder.Id}/root{_folder[Name]}/{name}";

    /// <summary>Skips the test where the kernel does not allow it.</summary>
    public static async Task<SmallDisk> Mount(TemporaryFolder folder)
    {
        Directory.CreateDirectory(folder[Name]);
        var holder = DunlinProcess.Start(
            new ProcessStartInfo(
                Tools.Find("unshare", "util-linux"),
                [
                    "--map-root-user",
                    "--mount",
                    "sh",
                    "-c",
                    "mount -t tmpfs -o size=8m none \"$0\" && echo ready && exec sleep 900",
                    folder[Name],
                ]
            )
        );
        await Processes.Until(
            () => holder.HasExited || holder.Printed.Contains("ready", StringComparison.Ordinal),
            "the disk was not mounted"
        );
        Skip.If(holder.HasExited, $"this test needs user namespaces: {holder.Printed}");
        return new(folder, holder);
    }

    /// <summary>Starts the command in the folder, where it sees this disk.</summary>
    public DunlinProcess Start(params string[] arguments) =>
        DunlinProcess.Start(Within([Path.Combine(DunlinProcess.BuildFolder, "dunlin"), .. arguments]));

    public async Task<Ending> Run(params string[] arguments)
    {
        using var command = Start(arguments);
        return await command.Ended();
    }

    /// <summary>Takes all of its room but some bytes.</summary>
    public void Fill(int leaving = 0)
    {
        using var filler = new FileStream(
            this["filler"],
            FileMode.Create,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        Assert.Throws<IOException>(() => filler.Write(new byte[16 << 20]));
        filler.SetLength(filler.Length - leaving);
    }

    public void Free() => File.Delete(this["filler"]);

    /// <summary>Unlike a folder's permissions, this binds root too.</summary>
    public async Task RefuseWrites(bool refuse) =>
        (
            await Tools.Run(
                Within(["mount", "--options-mode", "ignore", "-o", refuse ? "remount,ro" : "remount,rw", _folder[Name]])
            )
        ).Succeeded();

    public void Dispose() => _holder.Dispose();

    private ProcessStartInfo Within(string[] command)
    {
        var start = new ProcessStartInfo(
            "nsenter",
            [
                "--target",
                _holder.Id.ToString(CultureInfo.InvariantCulture),
                "--user",
                "--mount",
                "--preserve-credentials",
                "env",
                "--chdir",
                _folder.Path,
                .. command,
            ]
        );
        start.Environment.Remove("DUNLIN_CLUSTER");
        return start;
    }
}
