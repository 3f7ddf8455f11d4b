namespace Dunlin.Studies.Tests;

public sealed class SlipTests : IDisposable
{
    private const string Variables = "{width: [0, 9], h: [0, 9]}";
    private readonly CaseStudy _study = new();

    public void Dispose() => _study.Dispose();

    [Theory]
    [InlineData("{width} {h}\n{widht}", "in 'deck', line 2: {widht} stays as it is; did you mean {width}?")]
    [InlineData("{width} {h} {widht:10.3f}", "did you mean {width}?")]
    [InlineData("{width} {h} { h }", "{ h } stays as it is; did you mean {h}?")]
    [InlineData("{width} {h} {h:F10.3}", "give it a format that printf has")]
    [InlineData("{width} {h} {depth}", "add it to 'variables' or 'constants'")]
    [InlineData("{width} {h} {seed}", "add 'noisy: true'")]
    [InlineData("{width}", "nothing uses the variable 'h'")]
    public void A_slip_in_a_template_draws_a_warning(string text, string warning)
    {
        _study.Folder.Write("deck", text);
        Assert.Contains(warning, Assert.Single(_study.Load("", "templates: deck", "[sh, sim.sh]", Variables).Warnings));
    }

    [Theory]
    [InlineData("[sh, sin.sh]", "", "", "study.yaml:2: there is no script 'sin.sh'; did you mean 'sim.sh'?")]
    [InlineData("[sh, /no/such/sim.sh]", "", "", "there is no script '/no/such/sim.sh' on this machine")]
    [InlineData("[sin.sh]", "", "", "there is no program 'sin.sh' on this machine; did you mean 'sim.sh'?")]
    [InlineData("[sh, sim.sh, '{width}', '{h}', '--w={widht}']", "", "", "did you mean {width}?")]
    [InlineData("[sh, sim.sh, case]", "", "", "the folder 'case' does not travel")]
    [InlineData(
        "[sh, sim.sh]",
        "",
        "files: [case]",
        "{h} in 'case/deck' stays as it is; list that file under 'templates'"
    )]
    [InlineData("[sh, sim.sh]", "./helper.sh", "", "'sim.sh' names 'helper.sh', which it will not find")]
    [InlineData("[sh, sim.sh]", """echo '{"value": 1, "constraint": [5]}'""", "", "did you mean 'constraints'?")]
    [InlineData("[sh, sim.sh]", "", "outputs: {m: {read: (.*)}}", "add 'formula: m'")]
    [InlineData(
        "[sh, sim.sh]",
        "",
        "outputs: {m: {read: a, file: helper.sh}}\nformula: m\nfiles: helper.sh",
        "its present numbers count"
    )]
    [InlineData("[sh, sim.sh]", "", "formula: h", "no formula uses a result of the program")]
    [InlineData("[sh, sim.sh]", "", "outputs: {m: {read: '(a|b) (.*)'}}\nformula: m", "only the first group")]
    [InlineData(
        "[sh, sim.sh, '{width}', '{h:.3f}']",
        "",
        "",
        "{h:.3f} writes every value as 0.000",
        "{width: [0, 9], h: [1e-9, 1e-6]}"
    )]
    public void A_slip_in_the_study_draws_a_warning(
        string command,
        string script,
        string keys,
        string warning,
        string variables = Variables
    )
    {
        _study.Folder.Write("case/deck", "{h}");
        _study.Folder.Write("helper.sh", "");
        Assert.Contains(warning, Assert.Single(_study.Load(script, keys, command, variables).Warnings));
    }

    [Theory]
    [InlineData("[sh, sim.sh]", "", "")]
    [InlineData("[sh, sim.sh, '{width}']", "", "constraints: [h >= width]")]
    [InlineData("[awk, '{print}', '{width}', '{h}', -o, made.sh, import a.py]", "", "")]
    [InlineData("[sh, sim.sh]", "f() { echo ${widths} {width} {h} {other}; }\n# see helper.sh", "templates: [sim.sh]")]
    [InlineData("[sh, sim.sh]", "", "templates: [deck]")]
    [InlineData("[sh, sim.sh, '{PARAMETERS}']", "helper.sh", "mode: dakota\nfiles: [helper.sh]")]
    [InlineData("[sh, sim.sh]", """echo '{"constraint": 5}'""", "outputs: [constraint]\nformula: constraint")]
    [InlineData("[sh, sim.sh]", "", "outputs: {m: {read: '(?:a|[(]) \\((\\d+(\\.\\d+)?)'}}\nformula: m")]
    public void What_is_meant_draws_none(string command, string script, string keys)
    {
        _study.Folder.Write("deck", """\begin{table} ${HOME} {"a": 1} {1, 2} {a: 1} {width} {h:8.3f}""");
        _study.Folder.Write("helper.sh", "");
        Assert.Empty(_study.Load(script, keys, command, Variables).Warnings);
    }

    [Theory]
    [InlineData("X={x}\r\n", "cat deck", null)]
    [InlineData("X={x}\r\n", "cd .; . ./deck", "'deck' has Windows line ends")]
    [InlineData("X={x}\rY=1\r", "cat deck", "end in a carriage return alone")]
    public void Line_ends_draw_a_warning_only_where_they_will_be_misread(string text, string script, string? warning)
    {
        _study.Folder.Write("deck", text);
        var warnings = _study.Load(script, "templates: deck").Warnings;
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, each => Assert.Contains(warning!, each));
    }

    [Fact]
    public void A_variable_that_no_formula_uses_draws_a_warning() =>
        Assert.Equal(
            ["study.yaml:3: nothing uses the variable 'y'; use it in a formula, or remove it"],
            StudyText.Read(StudyText.WithVariables("y: [0, 1], fixed: [2, 2]")).Warnings
        );

    [Fact]
    public async Task A_misspelt_key_of_a_reply_is_named_when_it_comes()
    {
        List<string> told = [];
        var problem = CaseStudy.ProblemOf(_study.Load("""printf '{"value": 1, "%s": [5]}' Constraints"""));
        var simulation = await problem.SimulateAsync(new([3], Id: 1) { Tell = told.Add }, trace: null, default);
        Assert.Equal([1], simulation.Outcome.Values);
        Assert.Equal(
            ["warning: the key 'Constraints' of the program's reply is ignored; did you mean 'constraints'?"],
            told
        );
    }
}
