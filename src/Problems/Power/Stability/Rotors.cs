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
    private readonly double[] _magnitudes = Array.ConvertAll(voltages, voltage => voltage.Magnitude);
    private readonly double[] _eight = new double[Lanes.Count];
    private readonly Phasor[] _turned = new Phasor[machines.Length];

    // The angles, and then the speeds above synchronous in pu. An angle is taken on the turn nearest to the first machine's.
    private readonly double[] _state = [.. voltages.Select(voltage => voltages[0].Angle + (voltage * voltages[0].Conjugate).Angle), .. new double[machines.Length]];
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
        double[] slope = new double[size], sum = new double[size], probe = new double[size];
        for (var step = 1; step <= steps; step++)
        {
            for (var stage = 0; stage < 4; stage++)
            {
                Slope(network, stage == 0 ? _state : probe, slope);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slope(Phasor[] network, double[] state, double[] slope)
    {
        var (count, turned) = (_count, _turned);
        for (var first = 0; first < count; first += Lanes.Count)
        {
            var some = Math.Min(Lanes.Count, count - first);
            state.AsSpan(first, some).CopyTo(_eight);
            Lanes cosines = LaneMath.Cos(Vector512.Create(_eight)), sines = LaneMath.Sin(Vector512.Create(_eight));
            for (var lane = 0; lane < some; lane++)
                turned[first + lane] = new Phasor(cosines[lane], sines[lane]) * _magnitudes[first + lane];
        }

        for (var i = 0; i < count; i++)
        {
            var current = default(Phasor);
            for (var k = 0; k < count; k++)
                current += network[(i * count) + k] * turned[k];
            slope[i] = 2 * Math.PI * frequency * state[count + i];
            slope[count + i] = (drive[i] - (turned[i] * current.Conjugate).Re - (machines[i].Damping * state[count + i])) / (2 * machines[i].Inertia);
        }
    }

    private void Observe()
    {
        var centre = 0.0;
        for (var i = 0; i < _count; i++)
            centre += machines[i].Inertia * _state[i] / _inertia;
        for (var i = 0; i < _count; i++)
            Peak = Math.Max(Peak, Math.Abs(_state[i] - centre) / Phasor.Degree);
        Curve?.Add((_time, From(centre)));
    }

    private double[] From(double centre) => Array.ConvertAll(_state[.._count], angle => (angle - centre) / Phasor.Degree);
}
