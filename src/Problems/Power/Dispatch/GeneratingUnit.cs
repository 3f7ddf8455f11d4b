using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.FormattableString;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>A generator whose output P in MW costs a P² + b P + c + |e sin(f (min - P))| an hour.</summary>
internal sealed record GeneratingUnit(double Min, double Max, double A, double B, double C, double E, double F)
{
    private const double LargestOutput = 1e9;
    private const int MostUnits = 100_000;
    private readonly double _turnsPerMegawatt = F / Math.Tau;

    /// <summary>Reads a table that has a row for each unit.</summary>
    public static GeneratingUnit[] Read(StudyFile file)
    {
        var table = Table.Read(file, "p_min", "p_max", "a", "b", "c", "e", "f");
        int[] columns =
        [
            table.Column("p_min"),
            table.Column("p_max"),
            table.Column("a"),
            table.Column("b"),
            table.Column("c"),
        ];

        // Valve points take both columns, so one alone is a mistake.
        if ((table.OptionalColumn("e") ?? table.OptionalColumn("f")) is not null)
            columns = [.. columns, table.Column("e"), table.Column("f")];
        if (table.Rows.Count is < 2 or > MostUnits)
            throw table.Mistake(
                table.Rows[^1],
                Invariant(
                    $"a dispatch needs from 2 to {MostUnits:N0} units, but the table has {table.Rows.Count:N0}; give each unit one row"
                )
            );
        return
        [
            .. table.Rows.Select(row =>
            {
                double Cell(int index) => index < columns.Length ? table.Number(row, columns[index]) : 0;
                var unit = new GeneratingUnit(Cell(0), Cell(1), Cell(2), Cell(3), Cell(4), Cell(5), Cell(6));
                if (unit.Min > unit.Max)
                    throw table.Mistake(row, Invariant($"p_min ({unit.Min}) is above p_max ({unit.Max}); swap them"));
                return unit.Min >= -LargestOutput && unit.Max <= LargestOutput
                    ? unit
                    : throw table.Mistake(
                        row,
                        Invariant(
                            $"p_min and p_max must lie within ±1e9, but are {unit.Min} and {unit.Max}; give them in MW"
                        )
                    );
            }),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Limit(Lanes output) => Clamp(output, All(Min), All(Max));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Cost(Lanes output) =>
        Fma(Fma(All(A), output, All(B)), output, All(C))
        + Vector512.Abs(SinTurns((All(Min) - output) * _turnsPerMegawatt) * E);
}
