namespace Dunlin.Engine;

/// <summary>A polynomial that predicts one output near the centre of a <see cref="Neighbourhood"/>.</summary>
internal sealed class LocalModel(
    Neighbourhood near,
    TaylorKernel kernel,
    Warp warp,
    double warpedAtCentre,
    double[] weights
)
{
    private readonly TaylorKernel.Moments _moments = new(near.Dimension, near.Displacements, weights);

    public TaylorKernel Kernel => kernel;

    /// <summary>
    /// How far the output at a place lies above that of the centre, and its gradient along the ordered axes.
    /// </summary>
    public Tangent RiseAt(double[] unit)
    {
        var (warped, joint, axial) = kernel.Sum(near.DisplacementOf(unit), near.Displacements, weights, _moments);
        var gradient = near.Metric.PullBack(joint);
        for (var place = 0; place < gradient.Length; place++)
            gradient[place] += axial[place] * near.Metric.Weights[place];
        var offset = warp.Undo(warpedAtCentre + warped);
        Vectors.Scale(gradient, 1 / (near.Scale * warp.Slope(warp.Origin + offset)));
        return new(offset - warp.Undo(warpedAtCentre), gradient);
    }

    /// <summary>The second derivatives at the centre, by differences of the gradient.</summary>
    public double[][] Hessian()
    {
        var axes = near.Metric.Axes;
        var step = 1e-3 * near.Scale;
        var atCentre = RiseAt(near.Centre.Unit).Gradient;
        var rows = new double[axes.Length][];
        foreach (var (place, axis) in axes.Index())
        {
            double[] moved = [.. near.Centre.Unit];
            moved[axis] += step;
            rows[place] = Vectors.Scaled(Vectors.Difference(RiseAt(moved).Gradient, atCentre), 1 / step);
            for (var earlier = 0; earlier < place; earlier++)
                rows[place][earlier] = rows[earlier][place] = (rows[place][earlier] + rows[earlier][place]) / 2;
        }

        return rows;
    }
}
