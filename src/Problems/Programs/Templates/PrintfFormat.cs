using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>
/// A conversion of C's printf, such as <c>10.3f</c>. It gives the same text as C does. .NET's own formats do not, as they
/// round a tie away from zero.
/// </summary>
/// <param name="Flags">Any of <c>-+0#</c> and a space.</param>
/// <param name="Width">The columns that the text fills, or 0.</param>
/// <param name="Precision">The number after the point, if there is one.</param>
/// <param name="Conversion">The last letter.</param>
internal sealed partial record PrintfFormat(string Flags, int Width, int? Precision, char Conversion)
{
    private const int UsualPrecision = 6;
    private const int SmallestFixedExponent = -4;

    public bool IsForText => Conversion == 's';

    public bool IsForWholeNumbers => Conversion is 'd' or 'i';

    private bool KeepsPoint => Flags.Contains('#');

    /// <summary>Null if the text is no such conversion. The <c>%</c> may be left out.</summary>
    public static PrintfFormat? Parse(string text)
    {
        if (Syntax().Match(text) is not { Success: true, Groups: var parts })
            return null;
        static int Number(Group digits) => int.Parse($"0{digits.Value}", CultureInfo.InvariantCulture);
        return new(
            parts["flags"].Value,
            Number(parts["width"]),
            parts["precision"].Success ? Number(parts["precision"]) : null,
            parts["conversion"].Value[0]
        );
    }

    /// <summary>Whether a text that this format has given stays within its columns.</summary>
    public bool Fits(string text) => Width == 0 || text.Length <= Width;

    public string Of(string text) => Padded(text.Length > Precision ? text[..Precision.Value] : text);

    public string Of(double value)
    {
        var isNegative = IsForWholeNumbers ? value < 0 : double.IsNegative(value);
        var sign =
            isNegative ? "-"
            : Flags.Contains('+') ? "+"
            : Flags.Contains(' ') ? " "
            : "";
        var size = Math.Abs(value);
        var digits = char.ToLowerInvariant(Conversion) switch
        {
            'f' => Fixed(size, Precision ?? UsualPrecision),
            'e' => Scientific(size, Precision ?? UsualPrecision),
            'g' => General(size, Math.Max(1, Precision ?? UsualPrecision)),
            _ => Scaled(size, 0).PadLeft(Precision ?? 0, '0'),
        };
        var fillsWithZeros =
            Flags.Contains('0') && !Flags.Contains('-') && !(IsForWholeNumbers && Precision is not null);
        if (fillsWithZeros)
            digits = digits.PadLeft(Math.Max(0, Width - sign.Length), '0');
        return Padded(sign + (char.IsUpper(Conversion) ? digits.ToUpperInvariant() : digits));
    }

    /// <summary>The digits of a number times a power of ten, rounded to the nearest whole number, and in a tie to the even one.</summary>
    private static string Scaled(double size, int power)
    {
        const int FractionBits = 52;
        if (size == 0)
            return "0";
        var twos = Math.ILogB(size) - FractionBits;
        var numerator = new BigInteger(Math.ScaleB(size, -twos)) << Math.Max(0, twos);
        var denominator = BigInteger.One << Math.Max(0, -twos);
        numerator *= BigInteger.Pow(10, Math.Max(0, power));
        denominator *= BigInteger.Pow(10, Math.Max(0, -power));
        var (whole, remainder) = BigInteger.DivRem(numerator, denominator);
        var excess = (2 * remainder).CompareTo(denominator);
        var roundsUp = excess > 0 || (excess == 0 && !whole.IsEven);
        return (roundsUp ? whole + 1 : whole).ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>So many leading digits of a number, and the power of ten of the first.</summary>
    private static (string Digits, int Exponent) Leading(double size, int count)
    {
        // Twenty digits tell any number from the next power of ten.
        var exponent = int.Parse(
            size.ToString("e20", CultureInfo.InvariantCulture).Split('e')[1],
            CultureInfo.InvariantCulture
        );
        var digits = Scaled(size, count - 1 - exponent).PadRight(count, '0');
        return digits.Length > count ? (digits[..count], exponent + 1) : (digits, exponent);
    }

    [GeneratedRegex(
        @"\A%?(?<flags>[-+ 0#]*)(?<width>[1-9][0-9]{0,2})?(?:\.(?<precision>[0-9]{0,2}))?l{0,2}(?<conversion>[diseEfFgG])\z"
    )]
    private static partial Regex Syntax();

    private string Padded(string text) => Flags.Contains('-') ? text.PadRight(Width) : text.PadLeft(Width);

    private string WithPoint(string digits, int decimals) =>
        decimals > 0 || KeepsPoint ? digits.Insert(digits.Length - decimals, ".") : digits;

    private string Fixed(double size, int decimals) =>
        WithPoint(Scaled(size, decimals).PadLeft(decimals + 1, '0'), decimals);

    private string Scientific(double size, int decimals)
    {
        var (digits, exponent) = Leading(size, decimals + 1);
        return FormattableString.Invariant($"{WithPoint(digits, decimals)}e{exponent:+00;-00}");
    }

    private string General(double size, int significant)
    {
        var exponent = Leading(size, significant).Exponent;
        var text =
            exponent >= SmallestFixedExponent && exponent < significant
                ? Fixed(size, significant - 1 - exponent)
                : Scientific(size, significant - 1);
        if (KeepsPoint || !text.Contains('.'))
            return text;
        var end = text.Contains('e') ? text.IndexOf('e') : text.Length;
        return text[..end].TrimEnd('0').TrimEnd('.') + text[end..];
    }
}
