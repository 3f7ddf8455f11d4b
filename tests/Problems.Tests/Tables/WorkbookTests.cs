namespace Dunlin.Problems.Tests;

/// <summary>The fixtures were saved by openpyxl.</summary>
public class WorkbookTests
{
    [Fact]
    public void The_table_is_found_behind_a_cover_sheet_and_a_title_with_its_stored_numbers()
    {
        var table = Read("titled.xlsx");
        Assert.Equal([1.234, 0.123456789012], table.Numbers(table.Column("p_min")));
        Assert.Equal([4, 6], table.Rows.Select(row => row.Line));
        Assert.Equal(2.5, table.Number(table.Rows[0], table.Column("cost")));
        Assert.StartsWith(
            "titled.xlsx:6: 'Cost' is empty",
            Assert.Throws<InputException>(() => table.Numbers(table.Column("cost"))).Message
        );
    }

    [Fact]
    public void Two_sheets_that_fit_are_ambiguous() =>
        Assert.Contains(
            "'Winter' and 'Summer' could both be the table",
            Assert.Throws<InputException>(() => Read("two-sheets.xlsx")).Message
        );

    private static Table Read(string name) =>
        Table.Read(
            new(name, File.ReadAllBytes(Repository.PathOf($"tests/Problems.Tests/Tables/Fixtures/{name}"))),
            "p_min",
            "cost"
        );
}
