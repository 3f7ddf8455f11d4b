using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public sealed class StreamTests
{
    // Each program replies with its point's x, and notes its starts and its points.
    private const string Python = """
        import json, os, queue, select, socket, sys, threading, time
        def note(text):
            with open(sys.argv[1], "a") as notes:
                print(text, file=notes)
        def reply(line):
            note(json.loads(line)["x"])
            print(json.loads(line)["x"], flush=True)
        note("start")

        """;

    private const string Shell = """
        notes=$1
        reply() { x=${1#*:}; echo "${x%?}" >>"$notes"; echo "${x%?}"; }
        echo start >>"$notes"

        """;

    private const string Loop = "for line in sys.stdin: reply(line)";

    private const string Threaded = """
        lines = queue.Queue()
        def work():
            while True: handle(lines.get())
        threading.Thread(target=work, daemon=True).start()
        for line in sys.stdin: lines.put(line)
        """;

    // As with ssh, only a relay that reads ahead can be seen. The program is an orphan in another session.
    private const string Remote = """
        near, far = socket.socketpair()
        if os.fork() == 0:
            os.setsid()
            if os.fork(): os._exit(0)
            os.dup2(far.fileno(), 0); os.dup2(far.fileno(), 1); near.close()
            serve(); sys.exit()
        far.close()
        files = [0, near]
        while True:
            ready = select.select(files, [], [])[0]
            if near in ready: os.write(1, near.recv(999) or sys.exit())
            elif data := os.read(0, 999): near.send(data)
            else: near.shutdown(socket.SHUT_WR); files = [near]
        """;

    [Theory]
    [InlineData("python3", Loop)]
    [InlineData("python3", $"{Loop}\nprint('bye'); print(777)")]
    [InlineData("python3", $"{Loop}\ntime.sleep(300)")]
    [InlineData("python3", $"threading.Thread(target=time.sleep, args=[300], daemon=True).start()\n{Loop}")]
    [InlineData("python3", $"handle = reply\n{Threaded}")]
    [InlineData("python3", "while line := os.read(0, 999): reply(line)")]
    [InlineData("sh", """while read -r p; do reply "$p"; done""")]
    [InlineData("sh", """while read -r p; do reply "$p" | cat; done""")]
    [InlineData("sh", """cat | while read -r p; do reply "$p"; done | cat""")]
    [InlineData("sh", """while read -r p; do reply "$p"; sleep 0.05; done""")]
    [InlineData("sh", """echo Solver 7; echo 777; printf 7; while read -r p; do reply "$p"; done""")]
    public async Task A_program_in_step_is_started_once(string interpreter, string script) =>
        Assert.Equal(1, await Starts(interpreter, script));

    [Theory]
    [InlineData(
        "python3",
        "while True:\n  if select.select([0], [], [], 0.05)[0]: reply(os.read(0, 999) or sys.exit())",
        3
    )]
    [InlineData(
        "python3",
        "while True:\n  time.sleep(0.01)\n  if select.select([0], [], [], 0)[0] and (line := os.read(0, 999)): reply(line)",
        3
    )]
    [InlineData("python3", $"def serve():\n  {Loop}\n  print('bye')\n{Remote}", 3)]
    [InlineData("sh", """for n in 1 2; do read -r p; reply "$p"; done; echo bye""", 3)]
    [InlineData("sh", """read -r p; printf %s "$(reply "$p")" """, 6)]
    public async Task A_program_that_polls_hides_or_exits_keeps_working(string interpreter, string script, int most) =>
        Assert.InRange(await Starts(interpreter, script), 1, most);

    [Theory]
    [InlineData("python3", $"sys.stdout = open(1, 'w'); print(777)\n{Loop}", 0)]
    [InlineData("python3", $"sys.stdout = open(1, 'w'); print('Solver 7')\n{Loop}", 0)]
    [InlineData("python3", "for line in sys.stdin: print(777); time.sleep(1.5); reply(line)", 0)]
    [InlineData(
        "python3",
        $"def handle(line):\n  if ':3' in line: print(777); time.sleep(0.3)\n  reply(line)\n{Threaded}",
        3
    )]
    [InlineData("sh", """while read -r p; do case $p in *:500}) echo 777; sleep 1.5;; esac; reply "$p"; done""", 500)]
    [InlineData("sh", """cat | while read -r p; do case $p in *:3}) echo 777; sleep 0.3;; esac; reply "$p"; done""", 3)]
    [InlineData("sh", """while read -r p; do (echo 777; sleep 0.3; reply "$p") & done""", 0)]
    [InlineData("sh", """while read -r p; do reply "$p"; printf 7; done""", 0)]
    [InlineData("sh", """read -r p; echo 777; reply "$p" """, 0)]
    [InlineData("sh", "yes 777", 0)]
    [InlineData("sh", """cat | setsid -w sh -c 'while read -r p; do echo 777; sleep 0.3; echo 0; done' | cat""", 0)]
    [InlineData(
        "python3",
        $"def serve():\n  for line in sys.stdin: print(777); time.sleep(5); reply(line)\n{Remote}",
        0
    )]
    [InlineData("python3", $"def serve():\n  print(777)\n  {Loop}\n{Remote}", 0)]
    public async Task A_program_out_of_step_is_refused_before_a_wrong_value(
        string interpreter,
        string script,
        int right
    )
    {
        using var problem = Open(interpreter, script);
        var simulator = problem.Open();
        for (var x = 0; x < right; x++)
            await AssertReplies(simulator, x);
        var refusal = await Assert.ThrowsAsync<CannotRunException>(() => AssertReplies(simulator, right));
        Assert.Contains("more than one line", refusal.Message);
    }

    [Theory]
    [InlineData("echo 777; sleep 0.2")]
    [InlineData("echo 777; exit 1")]
    [InlineData("echo 777; reply $p; exit")]
    [InlineData("echo 777; reply $p; read -r p; exit 1")]
    public async Task A_stray_line_in_a_lease_of_quick_points_is_never_a_value(string trouble)
    {
        using var problem = Open(
            "sh",
            $$"""while read -r p; do case $p in *:150}) {{trouble}};; esac; reply $p; done"""
        );
        var simulator = problem.Open();
        var outcomes = new List<Engine.Outcome>();
        var refusal = await Record.ExceptionAsync(async () =>
        {
            for (var x = 0; x < 160; x++)
                outcomes.Add((await simulator.RunAsync(new([x], x + 1), default)).Outcome);
            await simulator.ConfirmAsync(default);
        });
        if (refusal is null)
            Assert.All(outcomes, (outcome, x) => Assert.DoesNotContain(outcome.Values, value => value != x));
        else
            Assert.IsType<CannotRunException>(refusal);
    }

    [Theory]
    [InlineData("exit 1", 1)]
    [InlineData("echo oops; continue", 1)]
    [InlineData("reply $p; echo bye; exit", 0)]
    public async Task A_restart_in_a_lease_of_quick_points_keeps_the_other_replies(string trouble, int failures)
    {
        using var problem = Open(
            "sh",
            $$"""while read -r p; do case $p in *:150}) {{trouble}};; esac; reply $p; done"""
        );
        var simulator = problem.Open();
        var values = new List<double>();
        for (var x = 0; x < 160; x++)
            values.AddRange((await simulator.RunAsync(new([x], x + 1), default)).Outcome.Values);
        await simulator.ConfirmAsync(default);
        Assert.Equal(Enumerable.Range(0, 160).Where(x => failures == 0 || x != 150).Select(x => (double)x), values);
    }

    [Fact]
    public async Task Only_one_slot_restarts_a_program_for_its_audit()
    {
        using var problem = Open(
            "python3",
            "while True:\n  if select.select([0], [], [])[0]: reply(os.read(0, 999) or sys.exit())"
        );
        Simulator[] slots = [problem.Open(), problem.Open(), problem.Open()];
        for (var x = 0; x < 3; x++)
            await Task.WhenAll(slots.Select(slot => AssertReplies(slot, x)));
        Assert.InRange(problem.Notes.Count("start"), slots.Length, slots.Length + 2);
    }

    [Fact]
    public async Task A_reply_that_comes_after_the_timeout_is_never_the_next_points()
    {
        using var problem = Open(
            "sh",
            """trap '' TERM; while read -r p; do case $p in *:1}) echo 777; sleep 300;; esac; reply "$p"; done""",
            "timeout: 2s"
        );
        var simulator = problem.Open();
        Assert.True((await simulator.RunAsync(new([1], 1), default)).TimedOutAfter.HasValue);
        Assert.DoesNotContain((await simulator.RunAsync(new([2], 2), default)).Outcome.Values, value => value != 2);
    }

    private static ScriptedProblem Open(string interpreter, string script, params string[] keys) =>
        new(interpreter, (interpreter == "python3" ? Python : Shell) + script, ["mode: stream", .. keys]);

    private static async Task AssertReplies(Simulator simulator, int x)
    {
        var simulation = await simulator.RunAsync(new([x], x + 1), default);
        await simulator.ConfirmAsync(default);
        Assert.True(simulation.Outcome.Failure is null, $"{simulation.Outcome.Failure}: {simulation.Errors}");
        Assert.Equal([x], simulation.Outcome.Values);
    }

    /// <summary>Checks that six points are each simulated once and get their own values, and counts the starts.</summary>
    private static async Task<int> Starts(string interpreter, string script)
    {
        using var problem = Open(interpreter, script);
        var simulator = problem.Open();
        for (var x = 0; x < 6; x++)
            await AssertReplies(simulator, x);
        Assert.Equal(["0", "1", "2", "3", "4", "5"], problem.Notes.Where(note => note != "start"));
        return problem.Notes.Count("start");
    }
}
