using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Dunlin.Tests;

internal static class Digest
{
    /// <summary>Eight hexadecimal digits that change with any bit of any of the numbers.</summary>
    public static string Of(IEnumerable<double> numbers)
    {
        // The bits of a NaN depend on the processor that made it.
        double[] canonical = [.. numbers.Select(number => double.IsNaN(number) ? double.MaxValue : number)];
        var hash = SHA256.HashData(MemoryMarshal.AsBytes(canonical.AsSpan()));
        return Convert.ToHexStringLower(hash.AsSpan(0, 4));
    }
}
