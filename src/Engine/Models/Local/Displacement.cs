namespace Dunlin.Engine;

/// <summary>A step from a centre, in the two forms that a <see cref="TaylorKernel"/> uses.</summary>
/// <param name="Joint">In the basis of the <see cref="Metric"/>.</param>
/// <param name="Axial">Along the axes, each by its weight in that metric.</param>
internal readonly record struct Displacement(double[] Joint, double[] Axial)
{
    public double SquaredLength { get; } = Vectors.SquaredLength(Joint);
}
