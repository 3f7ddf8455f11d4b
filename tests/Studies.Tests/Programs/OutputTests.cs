using System.Text;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public sealed class OutputTests : IDisposable
{
    private const string Mass = "outputs: {mass: {file: report.out, read: 'MASS = *(\\S+)'}}\nformula: mass";
    private readonly CaseStudy _study = new();

    public void Dispose() => _study.Dispose();

    [Theory]
    [InlineData("0.15D+01", 1.5)]
    [InlineData("-.15d1", -1.5)]
    [InlineData("+15.E-1", 1.5)]
    [InlineData("1.5Q+0000", 1.5)]
    [InlineData("0.15-100", 0.15e-100)]
    [InlineData("1.5e+000", 1.5)]
    [InlineData("-0x1.8p+1", -3.0)]
    [InlineData("-Infinity", double.NegativeInfinity)]
    [InlineData("+Inf", double.PositiveInfinity)]
    [InlineData("-1.#INF00e+000", double.NegativeInfinity)]
    [InlineData("-nan", double.NaN)]
    [InlineData("nan(0x8000)", double.NaN)]
    [InlineData("1.#QNAN0", double.NaN)]
    [InlineData("1,5", null)]
    [InlineData("1.5-3", null)]
    [InlineData("1.0-2.0", null)]
    [InlineData("15kg", null)]
    [InlineData("********", null)]
    public void Numbers_are_read_as_C_and_Fortran_print_them(string text, double? expected) =>
        Assert.Equal(expected, PrintedNumber.Parse(text));

    [Theory]
    [InlineData("echo 'MASS = 9' >report.out; echo \"MASS = $1, kg\" >>report.out; echo done", Mass)]
    [InlineData("echo 'mass 9'; printf \"mass $1\"", "outputs: {m: {read: '^mass (\\S+)$'}}\nformula: m")]
    [InlineData("printf 'tip\\n\\n 1 9\\n 2 3\\n'", "outputs: {m: {read: 'tip\\n\\n.*\\n +2 (\\S+)'}}\nformula: m")]
    [InlineData("echo '{\"a\": 1, \"b\": \"2D0\", \"note\": \"fine\"}'", "outputs: [a, b]\nformula: a + b")]
    [InlineData("echo '{\"value\": 1, \"ok\": true}'", "outputs: [value, ok]\nformula: value + 2*ok")]
    [InlineData("echo 'n 2' >r; echo '{\"a\": 1}'", "outputs: [a, {n: {file: ./r, read: 'n (.*)'}}]\nformula: a + n")]
    [InlineData("echo '{\"a\": 1}'", "outputs: a\nconstants: {g: 2}\nformula: x*a + g - 2")]
    [InlineData("printf 'm\\n1\\nm  \\n3\\n'", "outputs: {m: {read: 'm\\n(\\S+)'}}\nformula: m")]
    [InlineData("echo m 3 7", "outputs: {m: {read: 'm (?<first>\\S+) (\\d+)'}}\nformula: m")]
    [InlineData("echo ' 3.5'", "outputs: {m: {read: '^(.{2})'}}\nformula: m")]
    [InlineData("echo 'MASS = 1' >report.out; printf '%2000000s\\n' 'MASS = 3' >>report.out", Mass)]
    [InlineData("echo 'mass 3   '", "outputs: {m: {read: '^mass (\\S+)$'}}\nformula: m")]
    [InlineData("printf 'mass  \\n3\\n'", "outputs: {m: {read: 'mass\\n(\\S+)'}}\nformula: m")]
    [InlineData("echo '{\"a\": 3}'", "outputs: [a]\nobjectives: [{name: a}]")]
    [InlineData("read -r p; echo '{\"a\": 3}'", "outputs: [a]\nformula: a\nmode: stream", "[sh, sim.sh]")]
    [InlineData("(sleep 0.3; echo 'MASS = 3' >report.out) >/dev/null 2>&1 &", Mass)]
    public async Task The_objective_is_a_formula_of_outputs(
        string script,
        string keys,
        string command = CaseStudy.UsualCommand
    ) => Assert.Equal([3], (await CaseStudy.Simulate(_study.Load(script, keys, command), 3)).Outcome.Values);

    [Theory]
    [InlineData("last", 2)]
    [InlineData("first", 1)]
    [InlineData("min", -6)]
    [InlineData("max", 5)]
    [InlineData("max-abs", 6)]
    [InlineData("sum", 2)]
    [InlineData("mean", 0.5)]
    public async Task Several_matches_are_combined(string take, double expected)
    {
        var keys = $$$"""outputs: {s: {read: 's=(\S+)', take: {{{take}}}}}""" + "\nformula: s";
        Assert.Equal([expected], (await _study.Run("echo s=1 s=5; echo s=-6; echo s=2", keys)).Outcome.Values);
    }

    [Fact]
    public async Task Constraints_keep_their_order_and_only_those_of_the_variables_are_free()
    {
        var study = _study.Load(
            """echo '{"value": 1, "constraints": [7], "stress": 250}'""",
            "outputs: [stress]\nconstants: {limit: 240}\nconstraints: [x <= 5, stress <= limit, sag]"
        );
        var outcome = (await CaseStudy.Simulate(study, 3)).Outcome;
        Assert.Equal([7, 10, -2], outcome.Constraints);
        Assert.Equal([("stress", 250)], outcome.Outputs);
        Assert.Equal([false, false, true], Enumerable.Range(0, 3).Select(CaseStudy.ProblemOf(study).Stated!.Holds));
    }

    [Theory]
    [InlineData(
        "printf 'step 1\\nTotal Mass: 3\\nend\\n' >report.out",
        @"nothing in 'report.out' matches 'MASS = *(\S+)'",
        "the nearest line of 'report.out' is: Total Mass: 3"
    )]
    [InlineData(": >report.out", @"nothing in 'report.out' matches 'MASS = *(\S+)'", "'report.out' is empty")]
    [InlineData("mkfifo report.out", @"nothing in 'report.out' matches 'MASS = *(\S+)'", "'report.out' is empty")]
    [InlineData(
        "echo 'MASS = 3' >Report.out",
        @"the program wrote no file 'report.out' to find 'MASS = *(\S+)' in",
        "the nearest file is 'Report.out'"
    )]
    [InlineData(
        "printf 'MASS = 3\\nMASS = ******\\n' >report.out",
        @"what 'MASS = *(\S+)' finds in 'report.out' is not a number",
        "too wide for its field)"
    )]
    public async Task A_missing_output_names_the_file_and_the_pattern(string script, string reason, string hint)
    {
        var simulation = await _study.Run(script, Mass);
        Assert.Equal($"the output 'mass' is missing: {reason}", simulation.Outcome.Failure);
        Assert.EndsWith(hint, simulation.Errors);
    }

    [Theory]
    [InlineData("echo 'MASS = 3' >report.out; exit 2", Mass, "the program ended with exit code 2", "")]
    [InlineData("echo 'MASS = NaN' >report.out", Mass, "the output 'mass' is NaN (not a number)", "")]
    [InlineData("echo '{\"Mass\": 1}'", "outputs: [mass]\nformula: mass", "no key of that name", "is 'Mass'")]
    [InlineData(
        "printf 'm =\\n12 steps\\n'",
        "outputs: {m: {read: 'm =\\s*(\\S+)'}}\nformula: m",
        "nothing in standard output",
        "to allow that)"
    )]
    [InlineData("echo m 0.15D+04", "outputs: {m: {read: 'm ([-+\\d.eE]+)'}}\nformula: m", "is not a number", "(\\S+)")]
    [InlineData("echo m 1.5", "outputs: {m: {read: 'm (\\d+)'}}\nformula: m", "is not a number", "(\\S+)")]
    [InlineData("echo m = -1.5", "outputs: {m: {read: 'm\\D*([\\d.]+)'}}\nformula: m", "is not a number", "(\\S+)")]
    public async Task Nothing_doubtful_passes_for_a_result(string script, string keys, string reason, string hint)
    {
        var simulation = await _study.Run(script, keys);
        Assert.Contains(reason, simulation.Outcome.Failure);
        Assert.EndsWith(hint, simulation.Errors);
    }

    [Fact]
    public async Task The_constraints_of_a_reply_count_even_where_no_reply_is_needed() =>
        Assert.Equal(
            [5],
            (await _study.Run("""echo 'MASS = 3' >report.out; echo '{"constraints": [5]}'""", Mass)).Outcome.Constraints
        );

    [Fact]
    public async Task An_output_that_no_formula_uses_may_be_infinite()
    {
        var outcome = (await _study.Run("""echo '{"value": 1, "margin": Infinity}'""", "outputs: [margin]")).Outcome;
        Assert.Equal([1], outcome.Values);
        Assert.Equal([("margin", double.PositiveInfinity)], outcome.Outputs);
    }

    [Theory]
    [InlineData("files: [case]", CaseStudy.UsualCommand)]
    [InlineData("files: ['*/*']", CaseStudy.UsualCommand)]
    [InlineData("", "[sh, sim.sh, case/report.out]")]
    public async Task A_result_file_from_a_run_by_hand_does_not_travel(string keys, string command)
    {
        _study.Folder.Write("case/report.out", "MASS = 99");
        _study.Folder.Write("case/deck", "");
        var study = _study.Load("true", $"{Mass.Replace("report.out", "case/report.out")}\n{keys}", command);
        Assert.Contains("wrote no file", (await CaseStudy.Simulate(study, 3)).Outcome.Failure);
        Assert.Equal(
            keys.Length > 0,
            study.Warnings.Any(warning => warning.Contains("'case/report.out' does not travel"))
        );
    }

    [Fact]
    public async Task Nor_does_one_count_that_lies_behind_a_link()
    {
        _study.Folder.Write("case/run1/report.out", "MASS = 99");
        File.CreateSymbolicLink(_study.Folder["case/latest"], "run1");
        var simulation = await _study.Run(
            "true",
            Mass.Replace("report.out", "case/latest/report.out") + "\nfiles: [case]"
        );
        Assert.Contains("wrote no file", simulation.Outcome.Failure);
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("latin1", "\r")]
    public async Task A_result_file_may_have_any_encoding(string name, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = $"T (°C) 3{lineEnd}end{lineEnd}";
        await File.WriteAllBytesAsync(_study.Folder["saved"], [.. encoding.Preamble, .. encoding.GetBytes(text)]);
        const string Keys = "files: [saved]\noutputs: {t: {file: r, read: '^T \\(°C\\) (\\S+)$'}}\nformula: t";
        Assert.Equal([3], (await _study.Run("cp saved r", Keys)).Outcome.Values);
    }

    [Fact]
    public async Task A_file_too_large_to_hold_is_read_line_by_line() =>
        Assert.Equal(
            [3],
            (await _study.Run("head -c 68000000 /dev/zero >report.out; printf '\\nMASS = 3' >>report.out", Mass))
                .Outcome
                .Values
        );

    [Theory]
    [InlineData("outputs: [x]", "both an output and a variable")]
    [InlineData("outputs: [a, a]", "two outputs are named 'a'")]
    [InlineData("outputs: {a: 'a = (.*)'}", "must be a mapping such as {read:")]
    [InlineData("outputs: {a: {file: r}}", "needs 'read'")]
    [InlineData("outputs: {a: {read: '('}}", "not a regular expression")]
    [InlineData("outputs: {a: {read: a, file: ../r}}", "a path inside the program's folder")]
    [InlineData("outputs: {a: {read: a, file: /r}}", "a path inside the program's folder")]
    [InlineData("outputs: [stress]\nformula: stres", "did you mean 'stress'?")]
    [InlineData("formula: 2*value", "add it to 'variables' or 'outputs'")]
    [InlineData("outputs: [max-stress]\nformula: max-stress", "write [max-stress], with the brackets")]
    [InlineData("outputs: [stress]\nconstraints: [stress]", "write it as 'stress <= 0'")]
    [InlineData("outputs: [a]\nobjectives: [{name: a}, {name: b}]", "give this one a 'formula' too")]
    [InlineData("constants: {x: 1}", "both a variable and a constant")]
    [InlineData("constants: {g: '9,81'}", "with a decimal point")]
    [InlineData("outputs: {a: {read: a}}\nmode: stream", "gives its outputs in its reply")]
    [InlineData("keep: [none, best]", "contradicts")]
    public void Mistakes_are_refused(string keys, string reason) => Assert.Contains(reason, _study.Refusal(keys));

    [Fact]
    public void Only_what_the_program_is_given_names_its_simulator()
    {
        (string Simulator, string Trial) Names(string keys)
        {
            var pairing = _study.Load("", keys, "[sh, sim.sh, '{x}', '{g}']").Pairings[0];
            return (pairing.Simulator!.Id, pairing.Key);
        }

        const string Outputs = "outputs: [a, b]\nformula: a\nconstraints: b <= limit\n";
        var usual = Names(Outputs + "constants: {g: 1, limit: 2}");
        Assert.Equal(usual, Names(Outputs + "constants: {limit: 2, g: 1}\nkeep: all\nqueue: slurm"));
        string[] edits =
        [
            Outputs + "constants: {g: 1, limit: 3}",
            Outputs + "constants: {g: 1, limit: 2}\nqueue: {use: slurm, options: [--time=9]}",
            "outputs: [a, b]\nobjectives: [{name: a}, {name: b}]\nconstants: {g: 1}",
            "constants: {g: 1}",
        ];
        Assert.All(edits.Select(Names), edited =>
            Assert.Equal((usual.Simulator, false), (edited.Simulator, edited.Trial == usual.Trial))
        );
        Assert.NotEqual(usual.Simulator, Names(Outputs + "constants: {g: 2, limit: 2}").Simulator);
    }

    [Fact]
    public void Formulas_and_fits_take_constants()
    {
        var formula = StudyText.Read(
            "problem: {formula: g*x, constraints: x <= e, constants: {g: 2, e: 1}, variables: {x: [0, 9]}}"
        );
        var fit = StudyText.Read(
            "problem: {fit: y = a*g, data: t.csv, constants: {g: 2}, variables: {a: [0, 9]}}",
            ("t.csv", "y\n5\n")
        );
        var outcome = formula.Pairings[0].Problem.Evaluate([3]);
        Assert.Equal((6, 2), (outcome.Values[0], outcome.Constraints[0]));
        Assert.Equal([1], fit.Pairings[0].Problem.Evaluate([3]).Values);
    }

    [Theory]
    [InlineData("x,mass,stress\n3,2,250\n", 4)]
    [InlineData("x,value,mass,stress\n3,99,2,250\n", 4)]
    public void Known_points_get_the_present_formulas(string table, double value)
    {
        _study.Folder.Write("known.csv", table);
        var study = _study.Load(
            "",
            "outputs: [mass, stress, other]\nformula: 2*mass\nconstraints: stress <= 240\nknown: known.csv"
        );
        var outcome = study.Pairings[0].Options.Known!.OutcomeAt([3])!;
        Assert.Equal((value, 10), (outcome.Values[0], outcome.Constraints[0]));
        Assert.Equal([("mass", 2), ("stress", 250), ("other", double.NaN)], outcome.Outputs);
    }

    [Fact]
    public void Known_points_need_only_the_outputs_of_constraints()
    {
        _study.Folder.Write("known.csv", "x,value\n3,7\n");
        const string Keys = "outputs: [mass]\nformula: mass\nknown: known.csv";
        Assert.Equal([7], _study.Load("", Keys).Pairings[0].Options.Known!.OutcomeAt([3])!.Values);
        Assert.Contains("no column for the output 'mass'", _study.Refusal($"{Keys}\nconstraints: mass >= 1"));
        _study.Folder.Write("known.csv", "problem,algorithm,trial,island,evaluation,x,value\np,a,1,1,1,3,7\n");
        Assert.Contains("the earlier run has no output 'mass'", _study.Refusal(Keys));
    }
}
