using System.Runtime.Versioning;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class FolderTests : IDisposable
{
    private const int MeshBytes = 2 << 20;
    private readonly CaseStudy _study = new();
    private readonly TemporaryFolder _outside = new();

    private TemporaryFolder Folder => _study.Folder;

    public void Dispose()
    {
        _study.Dispose();
        _outside.Dispose();
    }

    [Fact]
    public async Task A_folder_keeps_its_layout_modes_and_links_on_another_machine()
    {
        File.SetUnixFileMode(Folder.Write("case/Allrun", "echo ran"), (UnixFileMode)0b111_101_000);
        File.SetUnixFileMode(Folder.Write("case/0.1/thermo:rho", "1.2\n"), UnixFileMode.UserRead);
        File.SetUnixFileMode(Folder.Write("helper", "echo helped"), (UnixFileMode)0b111_101_101);
        Folder.Write("case/system/.settings", "t={x:.1f}\n");
        Directory.CreateDirectory(Folder["case/empty"]);
        File.CreateSymbolicLink(Folder["case/latest"], Folder["case/0.1"]);
        var script = $"""
            exec >{_outside["seen"]}
            ./helper; case/Allrun; cat case/latest/thermo:rho case/system/.settings; readlink case/latest
            stat -c '%a %n' case/Allrun case/0.1/*; ls -d case/empty
            """;
        await _study.Run(script, "files: [case/, helper]\ntemplates: [./case/system/.settings]");
        Assert.Equal(
            ["helped", "ran", "1.2", "t=3.0", "0.1", "750 case/Allrun", "400 case/0.1/thermo:rho", "case/empty"],
            await File.ReadAllLinesAsync(_outside["seen"])
        );
    }

    [Theory]
    [InlineData("'*.inp'", "a.inp")]
    [InlineData("'case/?.*'", "case/b.inp case/c.msh")]
    [InlineData("'case\\*.msh'", "case/c.msh")]
    [InlineData("'**/*.inp'", "a.inp case/b.inp case/deep/d.inp")]
    [InlineData("'c*/d*'", "case/deep/d.inp")]
    [InlineData("'case/**'", "case/b.inp case/c.msh case/deep/d.inp")]
    [InlineData("case", "case/.hidden.inp case/b.inp case/c.msh case/deep/d.inp")]
    [InlineData("{from: 'case/*', into: .}", "b.inp c.msh deep/d.inp")]
    [InlineData("{from: case/deep, into: run/in}", "run/in/deep/d.inp")]
    [InlineData("{from: case/c.msh, into: .}", "c.msh")]
    public void Wildcards_match_as_in_a_shell(string item, string places)
    {
        foreach (var name in "a.inp case/b.inp case/c.msh case/.hidden.inp case/deep/d.inp".Split(' '))
            Folder.Write(name, name);
        var study = _study.Load("", $"files: [{item}]", command: "[true]");

        // A client of the API may send no listings.
        var alone = study.Source.Files.Where(file => !StudyFiles.IsListing(file.Key)).ToDictionary();
        Study[] copies = [study, StudyReader.Read(study.Source), StudyReader.Read(study.Source with { Files = alone })];
        Assert.All(copies, copy =>
            Assert.Equal(places.Split(' '), copy.Pairings[0].Simulator!.Files.Select(file => file.Name))
        );
        Assert.Single(copies.DistinctBy(copy => copy.Pairings[0].Key));
    }

    [Fact]
    public async Task Templates_may_be_a_wildcard_and_move_with_their_folder()
    {
        Folder.Write("case/run", "#!/bin/sh\ncat a.inp b.inp");
        Folder.Write("case/a.inp", "{x}");
        Folder.Write("case/b.inp", ".5");
        var moved = _study.Load("", "files: [{from: 'case/*', into: .}]\ntemplates: 'case/*.inp'", command: "[./run]");
        Assert.Equal([3.5], (await CaseStudy.Simulate(moved, 3)).Outcome.Values);
        Assert.Equal(["a.inp", "b.inp", "run"], moved.Pairings[0].Simulator!.Files.Select(file => file.Name));
    }

    [Fact]
    public void The_studys_own_folder_may_travel_and_only_its_inputs_name_the_simulator()
    {
        (string, string) Names(string keys)
        {
            var pairing = _study.Load("", $"files: [.]\n{keys}").Pairings[0];
            return (pairing.Simulator!.Id, pairing.Key);
        }

        Folder.Write("case/deck", "1");
        var before = Names("");
        string[] litter =
        [
            "results/study/study.db",
            "results/study/result.json",
            "kept/.dunlin-output",
            "study.db",
            "study.db-wal",
            "trials.csv",
            ".git/HEAD",
            "case/deck~",
            "case/.deck.swp",
        ];
        Array.ForEach(litter, name => Folder.Write(name, name));
        File.SetUnixFileMode(Folder["case/deck"], (UnixFileMode)0b110_110_110);
        Assert.Equal(before, Names("# a comment"));
        File.Move(Folder["case/deck"], Folder["case/deck2"]);
        var (simulator, key) = Names("");
        Assert.Equal((false, false), (simulator == before.Item1, key == before.Item2));
    }

    [Theory]
    [InlineData("case", "case/mesh")]
    [InlineData("'case/*'", "case/mesh")]
    [InlineData("case", "case/mesh/points")]
    public async Task A_link_that_leaves_the_folder_is_followed_only_when_it_is_named(string item, string link)
    {
        _outside.Write("mesh/points", "7");
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[link])!);
        File.CreateSymbolicLink(Folder[link], _outside[link["case/".Length..]]);
        Assert.Contains($"'{link}' is a link to '{_outside.Path}", _study.Refusal($"files: [{item}]"));
        foreach (var files in new[] { $"{item}, {link}", $"{link}, {item}" })
            Assert.Equal(
                [7],
                (await _study.Run("[ ! -L case/mesh ] && cat case/mesh/points", $"files: [{files}]")).Outcome.Values
            );
    }

    [Fact]
    public async Task Links_among_moved_files_stay_and_one_that_leaves_them_must_be_named()
    {
        Folder.Write("case/real", "{x}");
        Folder.Write("case/.hidden", "1");
        Folder.Write("private/key", "5");
        Directory.CreateDirectory(Folder["case/sub"]);
        File.CreateSymbolicLink(Folder["case/in"], "real");
        File.CreateSymbolicLink(Folder["case/shown"], ".hidden");
        File.CreateSymbolicLink(Folder["case/later"], "not-yet");
        File.CreateSymbolicLink(Folder["case/sub/deck"], "../real");
        File.CreateSymbolicLink(Folder["case/p"], "../private");
        const string Moved = "templates: case/real\nfiles: [{from: 'case/*', into: .}";
        Assert.Contains("'case/p' is a link to '../private'", _study.Refusal($"{Moved}]"));
        Assert.Equal([3315], (await _study.Run("cat in sub/deck shown p/key", $"{Moved}, case/p]")).Outcome.Values);
    }

    [Fact]
    public async Task A_template_is_filled_in_wherever_it_lies()
    {
        Folder.Write("case/in", "{x}");
        var study = _study.Load("", "files: [{from: 'case/*', into: .}]\ntemplates: case/in", "[cat, case/in, in]");
        Assert.Equal([33], (await CaseStudy.Simulate(study, 3)).Outcome.Values);
    }

    [Fact]
    public async Task Loops_and_pipes_in_a_folder_hang_nothing()
    {
        Folder.Write("case/deck", "7");
        File.CreateSymbolicLink(Folder["case/self"], ".");
        File.CreateSymbolicLink(Folder["case/loop"], "loop");
        (await Tools.Run(new("mkfifo", [Folder["case/pipe"]]))).Succeeded();
        Assert.Equal([7], (await _study.Run("cat case/self/self/deck", "files: [case]")).Outcome.Values);
    }

    [Theory]
    [InlineData("files: ['*.msh']", "nothing matches '*.msh'")]
    [InlineData("files: [cases]", "did you mean 'case'?")]
    [InlineData("files: [{from: case, into: ..}]", "a path inside the program's folder")]
    [InlineData("files: [{from: 'case/*', into: .}]", "would take the same place")]
    [InlineData("files: [case]\nmode: dakota\ndakota: {results-file: case}", "the name of the driver or of a folder")]
    [InlineData("templates: [case]", "names no variable")]
    public void Mistakes_are_refused(string keys, string reason)
    {
        Folder.Write("case/sim.sh", "another");
        Assert.Contains(reason, _study.Refusal(keys));
    }

    [Fact]
    public void A_folder_past_a_limit_is_refused()
    {
        using (var mesh = File.Create(Folder.Write("large/mesh", "")))
            mesh.SetLength(StudyFiles.Limit + 1);
        Assert.Contains("limit of 256 MB", _study.Refusal("files: [large]"));
        Directory.CreateDirectory(Folder["many"]);
        for (var number = 0; number <= StudyFiles.MostFiles; number++)
            File.Create(Folder[$"many/{number}"]).Dispose();
        Assert.Contains("limit of 10,000 files", _study.Refusal("files: [many]"));
    }

    // A copy is told by the moment of its making, as a file system may use the number of an inode again at once.
    [Theory]
    [InlineData("true", 1)]
    [InlineData("printf 9 | dd of=mesh conv=notrunc", 3)]
    [InlineData("cp -p mesh old; printf 9 | dd of=mesh conv=notrunc; sleep 0.05; touch -r old mesh", 3)]
    [InlineData("rm mesh", 3)]
    public async Task A_large_file_is_copied_again_only_after_the_program_has_touched_it(string touch, int copies)
    {
        Folder.Write("mesh", "7".PadRight(MeshBytes, '\n'));
        var study = _study.Load($"head -n 1 mesh; stat -c %y mesh >>{_outside["times"]}; {touch}", "files: [mesh]");
        using var simulator = CaseStudy.ProblemOf(study).Open();
        for (var number = 1; number <= 3; number++)
            Assert.Equal([7], (await simulator.RunAsync(new([number], number), default)).Outcome.Values);
        Assert.Equal(copies, (await File.ReadAllLinesAsync(_outside["times"])).Distinct().Count());
    }

    [Fact]
    public async Task An_archive_leaves_out_inputs_large_files_and_links_that_leave()
    {
        Folder.Write("mesh", "7".PadRight(MeshBytes, '\n'));
        var problem = CaseStudy.ProblemOf(
            _study.Load(
                "mkdir -p out/empty; echo 5 >out/r; ln -s r out/last; ln -s / root; mkfifo pipe; : >'a\nb'; truncate -s 300M field; echo warm >&2; echo 1",
                "files: [mesh]"
            )
        );
        using var archive = new MemoryStream();
        var order = new SimulationOrder([3], Id: 1)
        {
            Collect = (folder, _) => Task.Run(() => FolderArchive.Pack(folder, problem.Call.Inputs.Files, archive)),
        };
        await problem.SimulateAsync(order, trace: null, default);

        string[] LeftOut(string name, ShippedFiles? inputs)
        {
            archive.Position = 0;
            FolderArchive.Unpack(archive, _outside[name], inputs);
            return
            [
                .. File.ReadLines(_outside[$"{name}/{FolderArchive.LeftOutName}"]).Select(line => line.Split(':')[0]),
            ];
        }

        Assert.Equal([@"a\u000Ab", "field", "mesh", "root"], LeftOut("failed", inputs: null).Order());
        Assert.Equal([@"a\u000Ab", "field", "root"], LeftOut("best", problem.Call.Inputs.Files).Order());
        Assert.Equal(MeshBytes, new FileInfo(_outside["best/mesh"]).Length);
        Assert.Equal(
            ["5\n", "1\n", "warm\n"],
            "out/last dunlin-stdout.txt dunlin-stderr.txt"
                .Split(' ')
                .Select(name => File.ReadAllText(_outside[$"best/{name}"]))
        );
        Assert.True(Directory.Exists(_outside["best/out/empty"]));
    }
}
