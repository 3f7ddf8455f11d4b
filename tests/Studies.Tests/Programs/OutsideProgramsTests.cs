using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Text;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class OutsideProgramsTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Programs_and_scripts_count_but_data_and_files_that_travel_do_not()
    {
        string[] programs = [_folder.Write("a.py", "1"), _folder.Write("b", "#!/bin/sh"), Executable("c")];
        string[] others =
        [
            _folder.Write("calls", "1"),
            Executable("d.log"),
            _folder["gone.py"],
            _folder.Path,
            "/dev/zero",
        ];
        var text =
            $"problem: {{command: [sh, sim.sh, {string.Join(", ", programs.Concat(others))}], variables: {{x: [0, 1]}}}}";
        var call = ((ProgramProblem)StudyText.Read(text, ("sim.sh", "echo 1")).Pairings[0].Problem).Call;
        Assert.Equal(["sh", .. programs], call.Outside.Fingerprints().Select(program => program.Name));
        Assert.Equal(["sh", "sim.sh", .. programs, .. others], call.Inputs.Words);
        Assert.Equal("sim.sh", Assert.Single(call.Inputs.Files.Files).Key);
    }

    [Fact]
    public void A_change_behind_a_link_is_seen_after_a_second()
    {
        var clock = new SetClock();
        File.CreateSymbolicLink(_folder["solver"], _folder.Write("solver-7", "old"));
        var outside = new OutsidePrograms(_folder["solver"], [], clock);
        Assert.Equal([(_folder["solver"], Hash("old"))], outside.Fingerprints());
        _folder.Write("solver-7", "newer");
        Assert.Equal([(_folder["solver"], Hash("old"))], outside.Fingerprints());
        clock.Seconds = 1;
        Assert.Equal([(_folder["solver"], Hash("newer"))], outside.Fingerprints());
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private string Executable(string name)
    {
        File.SetUnixFileMode(_folder.Write(name, "1"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return _folder[name];
    }

    private sealed class SetClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
