using System.Diagnostics;
using System.Text;
using CsCheck;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public sealed class TemplateTests : IDisposable
{
    private static readonly TemplateReader Reader = new(
        [
            Variable.Continuous("x", 0, 9),
            Variable.Choice("alloy", ["steel", "Güte"]),
            Variable.Continuous("höhe", 0, 9),
        ],
        [new("g", 9.81, IsWhole: false)],
        takesSeed: true
    );

    private readonly CaseStudy _study = new();

    public void Dispose() => _study.Dispose();

    [Theory]
    [InlineData("{x:10.3f}|{x:.2e}|{x:5d}|{x:%-4g}|{x:+05.0f}", "     3.000|3.00e+00|    3|3   |+0003")]
    [InlineData("{alloy:-6s}|{alloy:.2s}|{x:3s}|{g:.1f}|{g}|{seed:04d}", "steel |st|  3|9.8|9.81|0007")]
    [InlineData("{\"x\": 1} {x: 1} {x:>10} {y:5d} {alloy:5d} {{x}}", "{\"x\": 1} {x: 1} {x:>10} {y:5d} {alloy:5d} {3}")]
    [InlineData("&in restart='F', x={x:.1f}, title='beam' /", "&in restart='F', x=3.0, title='beam' /")]
    [InlineData("x={x}; echo ${x:-5d} \"{x:.1f}\"", "x=3; echo ${x:-5d} \"3.0\"")]
    public void Placeholders_are_filled_and_other_braces_stay(string text, string filled) =>
        Assert.Equal(filled, Reader.Read(text).Fill([3, 0, 0], seed: 7));

    [Theory]
    [InlineData("m.py", "x = 2*{x:.1f}; print(f'{x:.3f}')", "x = 2*3.0; print(f'{x:.3f}')")]
    [InlineData(
        "m.py",
        "x = {x} # it's\nF = '{x:.3f}'\nprint(F.format(x=x), {x:.1f})",
        "x = 3 # it's\nF = '{x:.3f}'\nprint(F.format(x=x), 3.0)"
    )]
    [InlineData(
        "m",
        "#!/bin/python3\nx = {x}; f\"\"\"\n'{x:.3f}\"\"\"",
        "#!/bin/python3\nx = 3; f\"\"\"\n'{x:.3f}\"\"\""
    )]
    [InlineData("m.sh", "python3 -c 'x = {x}; f\"{x:.3f}\"' \"{x:.1f}\"", "python3 -c 'x = 3; f\"{x:.3f}\"' \"3.0\"")]
    public void A_script_keeps_the_formats_that_are_Pythons(string name, string text, string filled)
    {
        _study.Folder.Write(name, text);
        var study = _study.Load("", $"templates: {name}");
        Assert.Equal(
            filled,
            CaseStudy.ProblemOf(study).Call.Inputs.Files.Templates.Single().File.Template.Fill([3], seed: null)
        );
        Assert.Empty(study.Warnings);
    }

    [Fact]
    public void A_format_in_a_plain_Python_string_draws_a_warning()
    {
        var study = _study.Load("", command: """[python3, -c, 'print({x}, "{x:.3f}")']""");
        Assert.Contains(study.Warnings, warning => warning.Contains("{x:.3f} stays as it is inside a Python string"));
    }

    // Python's % follows C, and takes each number in hexadecimal, so exactly.
    [SkippableFact]
    public async Task Formats_give_what_printf_gives()
    {
        var python = Tools.Find("python3", "python3");
        static Gen<T> OneOf<T>(params T[] items) => Gen.Int[0, items.Length - 1].Select(index => items[index]);
        var numbers = Gen.OneOf(
            Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite),
            Gen.Int[-20_000, 20_000].Select(count => count / 16.0),
            OneOf(0.0, -0.0, 9.9995, 999999.5, 1e-5, 1e22, 1e23, 5e-324, 0.0001)
        );
        var formats = Gen.Select(
            OneOf("", "-", "+", "0", "#", " ", "+0", "-0#"),
            OneOf("", "1", "12", "25"),
            OneOf("", ".", ".0", ".1", ".3", ".17", ".30"),
            OneOf("f", "e", "E", "g", "G"),
            (flags, width, precision, letter) => flags + width + precision + letter
        );
        List<(string Format, double Value)> cases = [("5d", -12), ("+.4d", 7), ("06d", -3), ("-4i", 0), ("d", 1e18)];
        formats.Select(numbers).ForSamples(4000, cases.Add);
        var table = _study.Folder.Write(
            "cases",
            string.Concat(cases.Select(each => $"{each.Format}|{BitConverter.DoubleToUInt64Bits(each.Value):x16}\n"))
        );
        const string Script = """
            import struct, sys
            for line in open(sys.argv[1]):
                form, bits = line.rstrip("\n").split("|")
                print(("%" + form) % struct.unpack(">d", bytes.fromhex(bits)))
            """;
        var printed = (await Tools.Run(new ProcessStartInfo(python, ["-c", Script, table]))).Succeeded();
        Assert.Equal(printed.Split('\n')[..^1], cases.Select(each => PrintfFormat.Parse(each.Format)!.Of(each.Value)));
    }

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void A_template_keeps_its_encoding_and_line_ends(int codePage, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] Saved(string text) => [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(text)];
        var template = TemplateFile.Read(Saved("20 °C\r\n{höhe:4.1f}\r{alloy}\n\u001A"), Reader);
        Assert.Equal(Saved("20 °C\r\n 2.0\rGüte\n\u001A"), template.Fill([3, 1, 2], seed: null));
    }

    [Fact]
    public void Any_bytes_around_a_placeholder_stay_as_they_are() =>
        Gen
            .Byte.Array[0, 40]
            .ForSamples(2000, bytes =>
            {
                byte[] Around(string text) =>
                    [.. "some plain text "u8, .. bytes, .. Encoding.ASCII.GetBytes(text), .. bytes];
                if (UserText.WideEncodingOf(Around("{x}")) is null)
                    Assert.Equal(Around("3"), TemplateFile.Read(Around("{x}"), Reader).Fill([3, 0, 0], seed: null));
            });

    [Fact]
    public async Task A_shell_script_from_Windows_still_runs_as_a_template() =>
        Assert.Equal([3], (await _study.Run("\uFEFFv={x}\r\necho $v\r\n", "templates: [sim.sh]")).Outcome.Values);

    [Theory]
    [InlineData("{x:4.2f}", 10, "does not fit the width")]
    [InlineData("{x:5d}", 2.5, "is not a whole number")]
    public async Task A_value_that_would_be_misread_is_never_simulated(string text, double x, string objection)
    {
        _study.Folder.Write("deck", text);
        var study = _study.Load(
            $"echo 1 | tee -a {_study.Folder["calls"]}",
            "templates: deck",
            variables: "{x: [0, 99]}"
        );
        Assert.Contains(objection, Assert.Single(study.Warnings));
        Assert.Equal([1], (await CaseStudy.Simulate(study, 3)).Outcome.Values);
        Assert.Contains($"{text} {objection}", (await CaseStudy.Simulate(study, x)).Outcome.Failure);
        Assert.Single(await File.ReadAllLinesAsync(_study.Folder["calls"]));
    }

    [Theory]
    [InlineData("\n{x:5.3e}", "in 'deck', line 2: {x:5.3e} cannot be filled in")]
    [InlineData("{x} {g:3d}", "as 9.81 is not a whole number")]
    [InlineData("{X}", "names no variable; {X} stays as it is; did you mean {x}?")]
    public void A_template_that_no_point_can_fill_is_refused(string text, string reason)
    {
        _study.Folder.Write("deck", text);
        Assert.Contains(reason, _study.Refusal("templates: deck\nconstants: {g: 9.81}"));
    }

    [Fact]
    public void A_choice_that_the_encoding_cannot_hold_is_refused()
    {
        File.WriteAllBytes(_study.Folder["deck"], Encoding.Latin1.GetBytes("°C {x}"));
        Assert.Contains("save it as UTF-8", _study.Refusal("templates: deck", variables: "{x: {choices: [a, 鋼]}}"));
    }
}
