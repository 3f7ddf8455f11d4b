namespace Dunlin.Problems;

/// <summary>A kind of machine, with its capacity in MFLOPS and its price for each period that has been started.</summary>
internal sealed record MachineType(string Name, double Capacity, double Price);

/// <summary>What can be rented, slowest first, and on what terms. Times are in seconds, and the bandwidth in bytes a second.</summary>
internal sealed record Cloud(
    MachineType[] Types,
    double Period,
    double Boot,
    double Bandwidth,
    double Degradation,
    double RecordedOn
)
{
    // Amazon EC2 in 2013, as in Rodriguez and Buyya, IEEE Transactions on Cloud Computing 2(2), 2014.
    private static readonly MachineType[] Amazon =
    [
        new("m1.small", 4400, 0.06),
        new("m1.medium", 8800, 0.12),
        new("m1.large", 17_600, 0.24),
        new("m1.xlarge", 35_200, 0.48),
        new("m3.xlarge", 57_200, 0.5),
        new("m3.2xlarge", 114_400, 1),
    ];

    /// <summary>Seconds, or a time with its unit.</summary>
    public static Shape Time { get; } = Shape.Either(Shape.Number, Shape.Duration);

    public static IEnumerable<StudyKey> Options =>
        [
            new(
                "machines",
                Shape.Text,
                "A table with the columns name, capacity and price",
                "Amazon EC2's six types of 2013"
            ),
            new("period", Time, "The time that is billed as one", "1h"),
            new("boot", Shape.Number, "The seconds that a machine takes to start, which are billed", "97"),
            new("bandwidth", Shape.Number, "Between machines, in MiB a second", "20"),
            new("degradation", Shape.Number, "The share of its capacity that a machine fails to deliver", "0.12"),
            new(
                "recorded-on",
                Shape.Number,
                "The capacity of the machine on which the runtimes were recorded",
                "the fastest type's"
            ),
        ];

    public static Cloud Read(StudyValue problem)
    {
        var types = problem.Optional("machines") is { } table ? ReadTypes(table.ReadFile()) : Amazon;
        return new(
            types,
            problem.Optional("period") is { } period ? Seconds(period) : 3600,
            problem.Optional("boot")?.Number(0, 1e9) ?? 97,
            (problem.Optional("bandwidth")?.Number(1e-6, 1e12) ?? 20) * (1 << 20),
            problem.Optional("degradation")?.Number(0, 0.99) ?? 0.12,
            problem.Optional("recorded-on")?.Number(1e-9, 1e18) ?? types[^1].Capacity
        );
    }

    public static double Seconds(StudyValue time) =>
        time.IsNumber ? time.Number(1e-3, 1e12) : time.Duration().TotalSeconds;

    private static MachineType[] ReadTypes(StudyFile file)
    {
        var table = Table.Read(file, "name", "capacity", "price");
        var (name, capacity, price) = (
            table.Column("name", "type"),
            table.Column("capacity", "mflops"),
            table.Column("price")
        );
        return
        [
            .. table
                .Rows.Select(row =>
                    new MachineType(row[name].Text, table.Number(row, capacity), table.Number(row, price))
                        is { Name.Length: > 0, Capacity: > 0, Price: >= 0 } type
                        ? type
                        : throw table.Mistake(
                            row,
                            "a machine needs a name, a capacity above 0 and a price of at least 0; correct this row"
                        )
                )
                .OrderBy(type => type.Capacity),
        ];
    }
}
