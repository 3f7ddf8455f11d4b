using System.Runtime.CompilerServices;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>An engine's design. Angles are crank degrees: the spark and the inlet before top dead centre, the exhaust before the bottom one.</summary>
internal sealed record EngineDesign(
    double Compression,
    double Equivalence,
    double Spark,
    double InletOpen,
    double InletDuration,
    double ExhaustOpen,
    double ExhaustDuration
);

/// <summary>The accounts of one cycle, in SI units.</summary>
internal record struct CycleAccounts
{
    public double Work,
        Released,
        WallLoss,
        ValveEnthalpy,
        ValveMass,
        EnergyGain,
        StartMass,
        Knock,
        PeakPressure,
        PeakAngle,
        PeakTemperature;

    /// <summary>Brake power in W, after friction.</summary>
    public readonly double Power =>
        (Work - (EngineCycle.FrictionPressure * EngineCycle.Displacement)) * EngineCycle.Speed / 120;
}

/// <summary>
/// One cylinder of a four-stroke engine as a single zone of gas: a Wiebe burn, Woschni's heat loss, flow through the valves,
/// and the Livengood-Wu knock integral over Douaud and Eyzat's delay. Angles count from top dead centre at firing.
/// </summary>
/// <param name="design">What is being optimised.</param>
/// <param name="step">The step in crank degrees.</param>
/// <param name="heating">A factor on the heat released, to check the model with.</param>
/// <param name="cooling">Likewise on the loss to the wall.</param>
internal sealed class EngineCycle(EngineDesign design, double step = 0.5, double heating = 1, double cooling = 1)
{
    public const double Speed = 1500,
        Displacement = PistonArea * Stroke,
        FrictionPressure = 130_750;
    private const double Bore = 0.098,
        Stroke = 0.098,
        Rod = 0.1715,
        PistonArea = Math.PI * Bore * Bore / 4,
        PistonSpeed = 2 * Stroke * Speed / 60;
    private const double R = 287,
        WallTemperature = 450,
        FirstAngle = -60;
    private const int Cycles = 6;

    // Douaud and Eyzat's constant at 100 octane, times a factor that is set so that none of the paper's designs knocks.
    private const double KnockDelay = 2.25 * 0.01768;
    private static readonly double WoschniScale = 3.26 * Pow(Bore, -0.2);
    private readonly double _dt = step / (6 * Speed),
        _clearance = Displacement / (design.Compression - 1);
    private readonly Valve _inlet = new(360 - design.InletOpen, design.InletDuration, 0.44 * Bore, 100e3, 320);
    private readonly Valve _exhaust = new(180 - design.ExhaustOpen, design.ExhaustDuration, 0.37 * Bore, 105e3, 900);
    private double _mass,
        _energy,
        _fresh = 0.95,
        _burnedInPort;
    private CycleAccounts _accounts;

    /// <summary>Runs until the cycle repeats itself, and gives the last one.</summary>
    public CycleAccounts Run()
    {
        double[] volumes =
        [
            .. Enumerable
                .Range(0, (int)Math.Round(720 / step) + 1)
                .Select(index => Volume(FirstAngle + (index * step))),
        ];
        _mass = 100e3 * (_clearance + Displacement) / (350 * R);
        _energy = _mass * SpecificEnergy(450);
        for (var cycle = 0; cycle < Cycles; cycle++)
            Cycle(volumes);
        return _accounts;
    }

    private static double SpecificEnergy(double temperature) => (700 + (0.135 * temperature)) * temperature;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Temperature(double energy) => (Math.Sqrt((700 * 700) + (0.54 / _mass * energy)) - 700) * (1 / 0.27);

    private double Volume(double angle)
    {
        var offset = Stroke / 2 * SinTurns(angle / 360);
        return _clearance
            + (
                PistonArea
                * (Rod + (Stroke / 2 * (1 - CosTurns(angle / 360))) - Math.Sqrt((Rod * Rod) - (offset * offset)))
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cycle(double[] volumes)
    {
        var (t0, v0, y0, phi, burned) = (Temperature(_energy), volumes[0], _fresh, design.Equivalence, 0.0);
        var (p0, lambda) = (_mass * R * t0 / v0, Math.Min(1 / phi, 1.12));
        var heat =
            heating
            * 0.95
            * (-1.6082 + (4.6509 * lambda) - (2.0764 * lambda * lambda))
            * 44e6
            * y0
            * _mass
            * phi
            / (14.7 + phi);
        var duration = 43 * (1 + (2 * (phi - 1.1) * (phi - 1.1))) * (1 + (2 * (1 - y0)));
        _accounts = new() { StartMass = _mass, EnergyGain = -_energy };
        for (var index = 0; index + 1 < volumes.Length; index++)
        {
            var (angle, volume, next, temperature) = (
                FirstAngle + (index * step),
                volumes[index],
                volumes[index + 1],
                Temperature(_energy)
            );
            var (pressure, released) = (_mass * R / volume * temperature, 0.0);
            var gasSpeed =
                (angle >= _exhaust.Opens && angle < _inlet.Opens + _inlet.Duration ? 6.18 : 2.28) * PistonSpeed;
            if (angle < _exhaust.Opens)
            {
                var share = Math.Max(0, Math.Min(angle + step, _exhaust.Opens) + design.Spark) / duration;
                var now = 1 - Exp(-5 * share * share * share);
                if (burned < 0.9)
                    _accounts.Knock +=
                        KnockRate(pressure, p0, t0) * _dt * (now > 0.9 ? (0.9 - burned) / (now - burned) : 1);
                (released, _fresh, burned) = (heat * (now - burned), Math.Max(0, _fresh - (y0 * (now - burned))), now);
                if (angle >= -design.Spark)
                    gasSpeed +=
                        0.00324
                        * Displacement
                        * t0
                        / (p0 * v0)
                        * Math.Max(0, pressure - (p0 * Exp(1.32 * Log(v0 / volume))));
            }

            var transfer =
                cooling * WoschniScale * Exp((0.8 * Log(0.001 * gasSpeed * pressure)) - (0.55 * Log(temperature)));
            var loss = transfer * ((2 * PistonArea) + (4 / Bore * volume)) * (temperature - WallTemperature) * _dt;
            var after = _mass * R / next * Temperature(_energy + released - loss - (pressure * (next - volume)));
            var work = (pressure + after) * (next - volume) / 2;
            _energy += released - loss - work;
            (_accounts.Work, _accounts.Released, _accounts.WallLoss) = (
                _accounts.Work + work,
                _accounts.Released + released,
                _accounts.WallLoss + loss
            );
            if (pressure > _accounts.PeakPressure)
                (_accounts.PeakPressure, _accounts.PeakAngle) = (pressure, angle);
            _accounts.PeakTemperature = Math.Max(_accounts.PeakTemperature, temperature);
            Breathe(_exhaust, angle + (step / 2), next);
            Breathe(_inlet, angle + (step / 2), next);
        }

        _accounts.EnergyGain += _energy;
    }

    /// <summary>One over the delay before the unburned gas, compressed adiabatically, ignites by itself.</summary>
    private static double KnockRate(double pressure, double firstPressure, double firstTemperature) =>
        Exp(
            (1.7 * Log(pressure / 101_325))
                - (3800 / (firstTemperature * Exp(0.32 / 1.32 * Log(pressure / firstPressure))))
        ) / KnockDelay;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Breathe(Valve valve, double angle, double volume)
    {
        var phase = (angle - valve.Opens) / valve.Duration;
        if (phase is <= 0 or >= 1)
            return;
        var temperature = Temperature(_energy);
        var pressure = _mass * R / volume * temperature;
        var isIn = valve.Pressure > pressure;
        var (high, low, upstream) = isIn
            ? (valve.Pressure, pressure, valve.Temperature)
            : (pressure, valve.Pressure, temperature);
        var (gamma, ratio, lift) = (1 + (R / (700 + (0.27 * upstream))), low / high, SinTurns(phase / 2));

        // The flow chokes below a ratio that is under 0.6 for every gas here.
        var logRatio = ratio > 0.6 ? Log(ratio) : Math.Max(Log(ratio), gamma / (gamma - 1) * Log(2 / (gamma + 1)));
        var root = Exp(logRatio / gamma);
        var flux =
            high
            * Math.Sqrt(
                Math.Max(0, 2 * gamma / (gamma - 1) * root * (root - (ratio > 0.6 ? ratio : Exp(logRatio))))
                    / (R * upstream)
            );

        // No step may move more gas than would even the pressures out.
        var moved = Math.Min(
            0.6 * Math.PI * valve.Diameter * valve.Diameter / 4 * lift * lift * flux * _dt,
            (high - low) * volume / (gamma * R * upstream)
        );
        var isInlet = ReferenceEquals(valve, _inlet);
        if (isIn)
        {
            var burned = isInlet ? Math.Min(_burnedInPort, moved) : moved;
            _burnedInPort -= isInlet ? burned : 0;
            _fresh = ((_fresh * _mass) + moved - burned) / (_mass + moved);
        }
        else if (isInlet)
        {
            _burnedInPort += (1 - _fresh) * moved;
        }

        var gained = isIn ? moved : -moved;
        var enthalpy = gained * (SpecificEnergy(upstream) + (R * upstream));
        (_mass, _energy, _accounts.ValveMass, _accounts.ValveEnthalpy) = (
            _mass + gained,
            _energy + enthalpy,
            _accounts.ValveMass + gained,
            _accounts.ValveEnthalpy + enthalpy
        );
    }

    /// <summary>A valve, and the gas in the port behind it.</summary>
    private sealed record Valve(double Opens, double Duration, double Diameter, double Pressure, double Temperature);
}
