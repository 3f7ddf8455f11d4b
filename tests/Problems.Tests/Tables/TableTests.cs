using System.Text;
using CsCheck;

namespace Dunlin.Problems.Tests;

public class TableTests
{
    [Theory]
    [InlineData("unit,p_min,cost\nA,1200,0.5\nB,-3,1.125\n")]
    [InlineData("\uFEFFUNIT,P_MIN,COST\r\nA,1200,0.5\r\nB,-3,1.125")]
    [InlineData("unit;Pmin (MW);Cost [$/h]\nA;1200;0,5\nB;-3;1,125\n")]
    [InlineData("unit;p_min;cost\nA;1.200;0,5\nB;\u22123;1,125\n")]
    [InlineData("unit;p_min;cost\nA;1\u00A0200,0;5E-1\nB;-3;1,125\n")]
    [InlineData("sep=;\nunit;p_min;cost\nA;1200;0.5\nB;-3;1.125\n")]
    [InlineData("unit\tp_min\tcost\nNorth, old\t1200\t0,5\nB\t-3\t1,125\n")]
    [InlineData("  unit   p_min  cost\n  \"A 1\"   1200   0.5\n  B \t -3   1.125D+00\n")]
    [InlineData("# unit p_min cost\n1 1200 0.5\n# a remark\n2 -3 1.125\n")]
    [InlineData("unit,p_min,cost\n# ,MW,$\nA,１２００,０．５\nB,－３,1.125\n")]
    [InlineData("unit|p_min|cost\nA|1200|0.5\nB|-3|1.125\n")]
    [InlineData("Units of 2024, revised\n\nunit,p_min,cost,,\n,,,,\nA,1200,0.5,,\n\nB,-3,1.125,,\n,,\n")]
    [InlineData("cost, \"unit\", p_min\n\"0.5\", \"A,\nB\", \"1,200\"\n1.125, 5\" pipe, -3\n")]
    [InlineData(",p_min,cost\n0,1200,0.5\n,p_min,cost\n1,-3,1.125\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        foreach (var table in new[] { Table.Read(Saved(text), "p_min", "cost"), Table.Read(Saved(text)) })
        {
            Assert.Equal([1200, -3], table.Numbers(table.Column("p_min")));
            Assert.Equal([0.5, 1.125], table.Numbers(table.Column("cost")));
        }
    }

    [Theory]
    [InlineData("", "t.csv:1: the file is empty")]
    [InlineData("1,2\n3,4", "t.csv:1: the table has no header")]
    [InlineData("a,b\n", "t.csv:1: the table has no rows")]
    [InlineData("Title\na,c\n1,2", "t.csv:2: the table has no column 'b'")]
    [InlineData("a,b,b\n1,2,3", "t.csv:1: columns 2 and 3 could both be 'b'")]
    [InlineData("a,b\n\n\"x\ny\",1\n2,\n", "t.csv:5: 'b' is empty")]
    [InlineData("a,b\n1,NaN", "t.csv:2: 'b' must be a finite number, but is 'NaN'")]
    [InlineData("b,a\n#N/A,1\n2,2", "t.csv:2: 'b' must be a finite number")]
    [InlineData("a,b\n1,\"1,234\"", "t.csv:2: 'b' is '1,234', which could mean 1234 or 1.234")]
    [InlineData("a;b\n1;1.234", "t.csv:2: 'b' is '1.234', which could mean 1.234 or 1234")]
    [InlineData(
        "a,b\nMW,$\n1,2",
        "t.csv:2: 'b' must be a finite number, but is '$'; write the number alone (this row has no number at all"
    )]
    [InlineData("a,b\n1,2,5", "t.csv:2: this row has 3 cells")]
    [InlineData("a b c\n1 2 3\n1 3", "t.csv:3: this row has 2 cells")]
    [InlineData("a,b\n1,2\nTotal,2", "t.csv:3: the row 'Total' looks like a sum")]
    [InlineData("b,a\n1,\"x\n2,y\n", "t.csv:2: a quote opens here")]
    [InlineData("PK\u0003\u0004 and no more", "t.csv: cannot read this as a workbook")]
    public void What_cannot_be_read_for_certain_is_named(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<InputException>(() => ColumnB(text)).Message);

    [Theory]
    [InlineData("1.5,2\n3,4")]
    [InlineData("1.5, 2\n3, 4")]
    [InlineData("1,5;2\n3;4")]
    [InlineData("# a matrix of 2 by 2\n 1.5e+000  2\n 3  4\n")]
    [InlineData("x y\n1,5 2,0\n3,0 4,0")]
    public void Bare_numbers_need_no_header(string text) =>
        Assert.Equal(
            [
                [1.5, 2],
                [3, 4],
            ],
            Table.ReadNumbers(Saved(text)).Select(row => row.Values)
        );

    [Fact]
    public void Numbers_read_back_exactly_in_every_dialect() =>
        Gen.Select(Gen.Double.Where(double.IsFinite).Array[1, 8], Gen.OneOf(",.", ";.", ";,", "\t.", "\t,", " .", " ,"))
            .ForSamples(500, sample =>
            {
                var (numbers, marks) = sample;
                var rows = numbers.Select(number =>
                    FormattableString.Invariant($"0.5_{number}\n").Replace('.', marks[1]).Replace('_', marks[0])
                );
                Assert.Equal(numbers, ColumnB($"a{marks[0]}b\n{string.Concat(rows)}"));
            });

    [Fact]
    public void Any_text_gives_a_table_or_a_located_mistake() =>
        Gen.OneOf("a", "b", "1", "234", ".", ",", ";", "\t", " ", "\n", "\r", "\"", "#", "sep=", "-", "e", "(", "\0")
            .Array[0, 20]
            .Select(pieces => string.Concat(pieces))
            .ForSamples(2000, text =>
            {
                Func<object>[] readers =
                [
                    () => ColumnB(text),
                    () => Table.Read(Saved(text)),
                    () => Table.ReadNumbers(Saved(text)),
                ];
                Assert.All(readers.Select(Record.Exception), error =>
                    Assert.True(error is null or InputException { Line: > 0 }, error?.ToString())
                );
            });

    private static StudyFile Saved(string text) => new("t.csv", Encoding.UTF8.GetBytes(text));

    private static double[] ColumnB(string text)
    {
        var table = Table.Read(Saved(text), "a", "b");
        return table.Numbers(table.Column("b"));
    }
}
