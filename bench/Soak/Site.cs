namespace Dunlin.Soak;

/// <summary>What a simulator depends on, and whether it fails by itself, as <c>simulator.sh</c> spells it.</summary>
[Flags]
internal enum Traits
{
    None = 0,
    FailingRegion = 1,
    Library = 2,
    Licence = 4,
}

/// <summary>The simulator and its surroundings: a licence server, a queue, and a worker that lacks a library.</summary>
internal sealed class Site
{
    public const string Script = "simulator.sh";
    private const string LicenceFlag = "licence-server-is-down";
    private const string QueueFlag = "queue-is-full";

    private readonly ProcessCluster _cluster;

    public Site(ProcessCluster cluster)
    {
        _cluster = cluster;
        File.Copy(Path.Combine(AppContext.BaseDirectory, Script), cluster.Folder[Script]);
    }

    public bool IsLicenceServerDown
    {
        get => File.Exists(_cluster.Folder[LicenceFlag]);
        set => SetFlag(LicenceFlag, value);
    }

    public bool IsQueueFull
    {
        get => File.Exists(_cluster.Folder[QueueFlag]);
        set => SetFlag(QueueFlag, value);
    }

    /// <summary>A study's <c>command</c>. The name of the log is part of it, so each log has a simulator of its own.</summary>
    public string Command(string log, string seconds, Traits traits) =>
        $"[sh, {Script}, '{_cluster.Folder.Path}', {log}, '{seconds}', '{traits}', '{{x}}', '{{y}}']";

    public Task StartSickWorker()
    {
        var seeds = _cluster.Members.Where(member => member.IsSeed).Select(seed => seed.Address);
        var worker = _cluster.Add(isSeed: false);
        worker.Options.AddRange(["--join", string.Join(',', seeds), "--workers-only", "--allow-programs"]);
        worker.Environment["LIBRARY_IS_MISSING"] = "1";
        return _cluster.StartAll();
    }

    private void SetFlag(string name, bool isSet)
    {
        if (isSet)
            _cluster.Folder.Write(name, "");
        else
            File.Delete(_cluster.Folder[name]);
    }
}
