namespace EmgCore;

/// <summary>Levels of power.</summary>
internal static class Decibels
{
    public static double Of(double power) => 10 * Math.Log10(power);

    public static double ToPower(double decibels) => Math.Pow(10, decibels / 10);
}
