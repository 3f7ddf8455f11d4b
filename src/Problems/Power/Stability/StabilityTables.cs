using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A constant voltage behind a transient reactance, on the grid's base. It stands for all the generators of its bus.</summary>
internal sealed record Machine(int Bus, double Inertia, double Reactance, double Damping);

/// <summary>A solid three-phase fault at one end of a branch, which is then opened at that end and at the other, for good.</summary>
internal sealed record Contingency(int FaultBus, int FarBus, int Branch, double NearOpens, double FarOpens);

internal static class StabilityTables
{
    public static Machine[] Machines(StudyFile file, Grid grid)
    {
        var table = Table.Read(file, "bus", "base_mva", "inertia_h_s", "transient_reactance_pu", "damping_pu");
        var (bus, inertia, reactance) = (
            table.Column("bus"),
            table.Column("inertia_h_s", "inertia", "h"),
            table.Column("transient_reactance_pu", "transient_reactance", "xd")
        );
        var (rating, damping) = (
            table.OptionalColumn("base_mva", "mva"),
            table.OptionalColumn("damping_pu", "damping", "d")
        );
        List<Machine> machines = [];
        foreach (var row in table.Rows)
        {
            var scale = rating is null ? 1 : table.Number(row, rating.Value) / grid.BaseMva;
            var machine = new Machine(
                BusIn(table, row, bus, grid),
                table.Number(row, inertia) * scale,
                table.Number(row, reactance) / scale,
                damping is null ? 0 : table.Number(row, damping.Value) * scale
            );
            if (!(scale > 0 && machine is { Inertia: > 0, Reactance: > 0, Damping: >= 0 }))
                throw table.Mistake(
                    row,
                    "a machine's base, inertia and reactance must be above 0, and its damping at least 0; correct them"
                );
            if (
                machines.Any(other => other.Bus == machine.Bus)
                || grid.Generators.All(generator => generator.Bus != machine.Bus)
            )
                throw table.Mistake(
                    row,
                    "this bus has no generator in service, or has a machine already; give each generating bus one row"
                );
            machines.Add(machine);
        }

        return
            grid.Generators.FirstOrDefault(generator => machines.All(machine => machine.Bus != generator.Bus))
                is { } bare
            ? throw table.Mistake(
                table.Rows[^1],
                Invariant($"the generator at bus {grid.Buses[bare.Bus].Number} has no machine; add a row for it")
            )
            : [.. machines];
    }

    public static Contingency[] Contingencies(StudyFile file, Grid grid, double duration)
    {
        var table = Table.Read(file, "fault_bus", "far_bus", "near_end_opens_s", "far_end_opens_s");
        var (fault, far, near, later) = (
            table.Column("fault_bus"),
            table.Column("far_bus"),
            table.Column("near_end_opens_s", "near_end_opens"),
            table.OptionalColumn("far_end_opens_s", "far_end_opens")
        );
        return
        [
            .. table.Rows.Select(row =>
            {
                var (from, to, first, second) = (
                    BusIn(table, row, fault, grid),
                    BusIn(table, row, far, grid),
                    table.Number(row, near),
                    table.Number(row, later ?? near)
                );
                if (!(first >= 0 && first <= second && second <= duration))
                    throw table.Mistake(
                        row,
                        Invariant(
                            $"the near end must open first, and both within the {duration} s that are simulated; give the times in seconds"
                        )
                    );
                return grid.Between(from, to).DefaultIfEmpty(-1).First() is >= 0 and var branch
                    ? new Contingency(from, to, branch, first, second)
                    : throw table.Mistake(
                        row,
                        "no branch in service joins these two buses; name the two ends of the faulted line"
                    );
            }),
        ];
    }

    private static int BusIn(Table table, TableRow row, int column, Grid grid) =>
        grid.IndexOf(table.Number(row, column)) is >= 0 and var bus
            ? bus
            : throw table.Mistake(
                row,
                Invariant($"the case has no bus {table.Number(row, column)} in service; name one that it has")
            );
}
