using System.Globalization;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Reads a number as C, Python, R or Fortran prints it.</summary>
internal static partial class PrintedNumber
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Null if the text is not one number.</summary>
    public static double? Parse(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return number;
        if (Fortran().Match(text) is { Success: true, Groups: var fortran })
            return double.Parse($"{fortran[1]}e{fortran[2]}", NumberStyles.Float, CultureInfo.InvariantCulture);
        if (NotANumber().IsMatch(text))
            return double.NaN;
        var size = Infinity().IsMatch(text) ? double.PositiveInfinity : SizeOfHexadecimal(text);
        return text is ['-', ..] ? -size : size;
    }

    private static double? SizeOfHexadecimal(string text)
    {
        const int BitsInDigit = 4;
        if (Hexadecimal().Match(text) is not { Success: true, Groups: var parts })
            return null;
        var digits = ulong.Parse($"{parts[1]}{parts[2]}", NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        var twos = int.Parse(parts[3].Value, CultureInfo.InvariantCulture);
        return Math.ScaleB(digits, twos - (BitsInDigit * parts[2].Length));
    }

    // An exponent of three digits pushes its letter out.
    [GeneratedRegex(@"^([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[dDqQ]|(?<=\.[0-9]+)(?=[+-][0-9]{3}$))([+-]?[0-9]+)$")]
    private static partial Regex Fortran();

    [GeneratedRegex(@"^[+-]?0x([0-9a-f])(?:\.([0-9a-f]{0,15}))?p([+-]?[0-9]{1,5})$", AnyCase)]
    private static partial Regex Hexadecimal();

    [GeneratedRegex(@"^[+-]*(?:inf|1\.#inf0*(?:e\+0+)?)$", AnyCase)]
    private static partial Regex Infinity();

    [GeneratedRegex(@"^[+-]*(?:na|nan\(\w*\)|1\.#(?:ind|qnan|snan)0*(?:e\+0+)?)$", AnyCase)]
    private static partial Regex NotANumber();
}
