using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A complex number whose every operation is spelt out, so that it gives the same bits on every runtime.</summary>
internal readonly record struct Phasor(double Re, double Im)
{
    public const double Degree = Math.PI / 180;

    public Phasor Conjugate => new(Re, -Im);

    public double Squared => (Re * Re) + (Im * Im);

    public double Magnitude => Math.Sqrt(Squared);

    public double Angle => LaneMath.Atan2(Im, Re);

    public Phasor Inverse => Conjugate * (1 / Squared);

    public static Phasor operator +(Phasor a, Phasor b) => new(a.Re + b.Re, a.Im + b.Im);

    public static Phasor operator -(Phasor a, Phasor b) => new(a.Re - b.Re, a.Im - b.Im);

    public static Phasor operator *(Phasor a, Phasor b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), (a.Re * b.Im) + (a.Im * b.Re));

    public static Phasor operator *(Phasor a, double factor) => new(a.Re * factor, a.Im * factor);

    public static Phasor Polar(double magnitude, double angle) =>
        new(magnitude * LaneMath.Cos(angle), magnitude * LaneMath.Sin(angle));
}

/// <summary>A two-by-two matrix, which acts on the two parts of a <see cref="Phasor"/>.</summary>
internal readonly record struct Block(double A, double B, double C, double D)
{
    public Block Inverse
    {
        get
        {
            var scale = 1 / ((A * D) - (B * C));
            return new(D * scale, -B * scale, -C * scale, A * scale);
        }
    }

    public static Block operator -(Block m, Block n) => new(m.A - n.A, m.B - n.B, m.C - n.C, m.D - n.D);

    public static Block operator *(Block m, Block n) =>
        new((m.A * n.A) + (m.B * n.C), (m.A * n.B) + (m.B * n.D), (m.C * n.A) + (m.D * n.C), (m.C * n.B) + (m.D * n.D));

    public static Phasor operator *(Block m, Phasor v) => new((m.A * v.Re) + (m.B * v.Im), (m.C * v.Re) + (m.D * v.Im));

    /// <summary>The matrix that multiplies by a complex number.</summary>
    public static Block Of(Phasor z) => new(z.Re, -z.Im, z.Im, z.Re);
}
