namespace Dunlin.Problems;

/// <summary>Simulates contingencies from one operating point. Loads become constant admittances, and each network is reduced to the machines.</summary>
internal sealed class FaultStudy
{
    private readonly SparsePattern _pattern;
    private readonly Flow _flow;
    private readonly Machine[] _machines;
    private readonly Phasor[] _intact;

    public FaultStudy(SparsePattern pattern, Flow flow, Machine[] machines)
    {
        (_pattern, _flow, _machines, _intact) = (pattern, flow, machines, [.. flow.Admittances]);
        var perUnit = 1 / flow.Grid.BaseMva;
        foreach (var (index, bus) in flow.Grid.Buses.Index())
            _intact[index] += bus.Load.Conjugate * (perUnit / flow.Voltages[index].Squared);
        foreach (var machine in machines)
            _intact[machine.Bus] += Link(machine);
        InternalVoltages = Array.ConvertAll(machines, machine =>
            flow.Voltages[machine.Bus]
            + (
                new Phasor(0, machine.Reactance)
                * (flow.Generation[machine.Bus] * perUnit * flow.Voltages[machine.Bus].Inverse).Conjugate
            )
        );
    }

    public Phasor[] InternalVoltages { get; }

    public Rotors Swing(Contingency contingency, double duration, double frequency, bool keepsCurve = false)
    {
        var drive = Array.ConvertAll(_machines, machine => _flow.Generation[machine.Bus].Re / _flow.Grid.BaseMva);
        var rotors = new Rotors(_machines, InternalVoltages, drive, frequency) { Curve = keepsCurve ? [] : null };
        var (branch, network) = (_flow.Grid.Branches[contingency.Branch], (Phasor[])[.. _intact]);
        var y = branch.Admittances(_flow.SetPoints.Taps[contingency.Branch]);
        var (near, far) = branch.From == contingency.FaultBus ? (y.FromFrom, y.ToTo) : (y.ToTo, y.FromFrom);
        rotors.Run(Reduce(network, grounded: contingency.FaultBus), contingency.NearOpens);

        // Until the far end opens, its bus still feeds the fault through the line.
        network[_pattern.Place(branch.From, branch.To)] -= y.FromTo;
        network[_pattern.Place(branch.To, branch.From)] -= y.ToFrom;
        network[contingency.FaultBus] -= near;
        rotors.Run(Reduce(network), contingency.FarOpens);
        network[contingency.FarBus] -= far;
        rotors.Run(Reduce(network), duration);
        return rotors;
    }

    /// <summary>The admittances between the machines' internal nodes, row by row; by default, of the intact network.</summary>
    public Phasor[] Reduce(Phasor[]? network = null, int grounded = -1)
    {
        var matrix = new Block[_pattern.Length];
        foreach (var (place, (row, column)) in _pattern.Entries.Index())
        {
            // A bus that the opened line leaves with nothing at all is as good as grounded.
            var admittance = (network ?? _intact)[place];
            var isDead = row == grounded || column == grounded || (row == column && admittance.Squared < 1e-20);
            matrix[place] = Block.Of(isDead ? new(row == column ? 1 : 0, 0) : admittance);
        }

        _pattern.Factor(matrix);
        var (reduced, voltages) = (new Phasor[_machines.Length * _machines.Length], new Phasor[_flow.Voltages.Length]);
        foreach (var (column, source) in _machines.Index())
        {
            Array.Clear(voltages);
            voltages[source.Bus] = source.Bus == grounded ? default : Link(source);
            _pattern.Solve(matrix, voltages);
            for (var row = 0; row < _machines.Length; row++)
                reduced[(row * _machines.Length) + column] =
                    Link(_machines[row]) * (new Phasor(row == column ? 1 : 0, 0) - voltages[_machines[row].Bus]);
        }

        return reduced;
    }

    private static Phasor Link(Machine machine) => new(0, -1 / machine.Reactance);
}
