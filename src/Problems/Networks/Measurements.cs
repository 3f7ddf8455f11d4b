namespace Dunlin.Problems;

/// <summary>A column that a network uses, with the mean and the deviation of its training rows.</summary>
internal sealed record ScaledColumn(string Name, double Mean, double Scale, double[] Values)
{
    public double Scaled(int row) => (Values[row] - Mean) / Scale;
}

/// <summary>A user's table, split into rows to train on and rows that are held out. Nothing about the latter reaches the training.</summary>
internal sealed record Measurements(ScaledColumn[] Inputs, ScaledColumn Output, int[] Training, int[] HeldOut)
{
    public static Measurements Read(StudyValue problem)
    {
        var (output, inputs) = (
            problem.Required("output", "the column to predict"),
            problem.Optional("inputs")?.OneOrMore()
        );
        var table = Table.Read(
            problem.Required("data", "a table").ReadFile(),
            [output.Text(), .. inputs?.Select(input => input.Text()) ?? []]
        );
        var target = table.Column(output.Text());
        int[] columns = inputs is null
            ?
            [
                .. Enumerable
                    .Range(0, table.Columns.Count)
                    .Where(column => column != target && table.Columns[column].Length > 0),
            ]
            : [.. inputs.Select(input => table.Column(input.Text()))];
        if (columns.Length == 0 || columns.Append(target).Distinct().Count() <= columns.Length)
            throw (problem.Optional("inputs") ?? output).Mistake(
                "the inputs must be one or more different columns, none of them the output; correct the list"
            );

        var every = problem.Optional("test-every")?.WholeNumber(0, int.MaxValue) ?? 5;
        var isHeldOut = Enumerable.Range(0, table.Rows.Count).ToLookup(row => every > 0 && (row + 1) % every == 0);
        int[] training = [.. isHeldOut[false]];
        if (training.Length < 2)
            throw (problem.Optional("test-every") ?? problem.Required("data")).Mistake(
                "fewer than two rows are left to train on; hold out fewer, or give more data"
            );
        ScaledColumn Scale(int column)
        {
            var values = table.Numbers(column);
            if (Array.FindIndex(values, value => Math.Abs(value) > 1e100) is >= 0 and var huge)
                throw table.Mistake(
                    table.Rows[huge],
                    $"{UserText.Quote(table.Columns[column])} is beyond ±1e100 here; give it in larger units"
                );
            var mean = training.Sum(row => values[row]) / training.Length;
            var deviation = Math.Sqrt(
                training.Sum(row => (values[row] - mean) * (values[row] - mean)) / training.Length
            );
            return new(table.Columns[column], mean, deviation > 1e-12 * Math.Abs(mean) ? deviation : 1, values);
        }

        return new([.. columns.Select(Scale)], Scale(target), training, [.. isHeldOut[true]]);
    }
}
