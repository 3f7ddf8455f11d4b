using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>The swing equations of classical machines, by fourth-order Runge-Kutta. Angles are in radians, and never wrapped.</summary>
/// <param name="machines">The machines.</param>
/// <param name="voltages">Their internal voltages at rest.</param>
/// <param name="drive">Their mechanical powers, in pu.</param>
/// <param name="frequency">The grid's frequency in Hz.</param>
internal sealed class Rotors(Machine[] machines, Phasor[] voltages, double[] drive, double frequency)
{
    private const double LongestStep = 0.01;
    private readonly int _count = machines.Length;
    private readonly double _inertia = machines.Sum(machine => machine.Inertia);
    private readonly double[] _magnitudes =
    [
        .. voltages.Select(voltage => voltage.Magnitude),
        .. new double[Lanes.Count],
    ];

    // The internal voltages and the currents, with room for whole vectors.
    private readonly double[] _re = Padded(machines.Length),
        _im = Padded(machines.Length),
        _currentRe = Padded(machines.Length),
        _currentIm = Padded(machines.Length);

    // The angles, and then the speeds above synchronous in pu. An angle is taken on the turn nearest to the first machine's.
    private readonly double[] _state =
    [
        .. voltages.Select(voltage => voltages[0].Angle + (voltage * voltages[0].Conjugate).Angle),
        .. new double[machines.Length],
    ];
    private double _time;

    /// <summary>The largest angle so far of any machine from the centre of inertia, in degrees.</summary>
    public double Peak { get; private set; }

    /// <summary>If set, gets the time and every machine's angle from that centre, at the start and after each step.</summary>
    public List<(double Time, double[] Angles)>? Curve { get; init; }

    /// <summary>Goes on until a time, in equal steps, on a network that has been reduced to the machines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Phasor[] network, double until)
    {
        if (_time == 0 && Curve?.Count is null or 0)
            Observe();
        var (steps, from, size) = ((int)Math.Ceiling(((until - _time) / LongestStep) - 1e-9), _time, _state.Length);
        var h = (until - from) / steps;
        double[] slope = new double[size],
            sum = new double[size],
            probe = Padded(size);
        double[] conductances = new double[_count * _re.Length],
            susceptances = new double[_count * _re.Length];
        for (var entry = 0; entry < network.Length; entry++)
        {
            var place = (entry % _count * _re.Length) + (entry / _count);
            (conductances[place], susceptances[place]) = network[entry];
        }

        for (var step = 1; step <= steps; step++)
        {
            _state.CopyTo(probe, 0);
            for (var stage = 0; stage < 4; stage++)
            {
                Slope(conductances, susceptances, probe, slope);
                for (var i = 0; i < size; i++)
                {
                    sum[i] = stage == 0 ? slope[i] : sum[i] + (stage == 3 ? slope[i] : 2 * slope[i]);
                    probe[i] = _state[i] + ((stage < 2 ? h / 2 : h) * slope[i]);
                }
            }

            for (var i = 0; i < size; i++)
                _state[i] += h / 6 * sum[i];
            _time = from + (step * h);
            Observe();
        }
    }

    private static double[] Padded(int count) => new double[(count + 7) / 8 * 8];

    // Lanes run across machines, and each sums its currents in order, so the vectors' width cannot change a result.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slope(double[] conductances, double[] susceptances, double[] state, double[] slope)
    {
        var (count, re, im) = (_count, _re, _im);
        for (var first = 0; first < count; first += Lanes.Count)
        {
            Lanes angles = Vector512.Create(state, first),
                magnitudes = Vector512.Create(_magnitudes, first);
            (LaneMath.Cos(angles) * magnitudes).CopyTo(re, first);
            (LaneMath.Sin(angles) * magnitudes).CopyTo(im, first);
        }

        for (var first = 0; first < count; first += Vector<double>.Count)
        {
            Vector<double> sumRe = default,
                sumIm = default;
            for (var k = 0; k < count; k++)
            {
                Vector<double> g = new(conductances, (k * re.Length) + first),
                    b = new(susceptances, (k * re.Length) + first);
                sumRe += (g * re[k]) - (b * im[k]);
                sumIm += (g * im[k]) + (b * re[k]);
            }

            sumRe.CopyTo(_currentRe, first);
            sumIm.CopyTo(_currentIm, first);
        }

        for (var i = 0; i < count; i++)
        {
            slope[i] = 2 * Math.PI * frequency * state[count + i];
            slope[count + i] =
                (
                    drive[i]
                    - ((re[i] * _currentRe[i]) + (im[i] * _currentIm[i]))
                    - (machines[i].Damping * state[count + i])
                ) / (2 * machines[i].Inertia);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Observe()
    {
        var centre = 0.0;
        for (var i = 0; i < _count; i++)
            centre += machines[i].Inertia * _state[i] / _inertia;
        for (var i = 0; i < _count; i++)
            Peak = Math.Max(Peak, Math.Abs(_state[i] - centre) / Phasor.Degree);
        Curve?.Add((_time, From(centre)));
    }

    private double[] From(double centre) =>
        Array.ConvertAll(_state[.._count], angle => (angle - centre) / Phasor.Degree);
}
