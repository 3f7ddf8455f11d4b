using System.Runtime.InteropServices;

namespace Dunlin.Tests;

/// <summary>
/// A shell starts a background job with SIGINT ignored. Every process that the job starts inherits that, and would not
/// hear the Ctrl-C that a test sends it.
/// </summary>
internal static class InterruptSignal
{
    private const int SigInt = 2;
    private const nint DefaultHandler = 0;
    private const nint IgnoreHandler = 1;

    /// <summary>Gives SIGINT its default action in this process and its later children, if it is ignored.</summary>
    public static void StopIgnoring()
    {
        if (OperatingSystem.IsWindows())
            return;

        // This is room enough for any system's struct sigaction, which begins with the handler.
        var action = new nint[64];
        if (GetAction(SigInt, newAction: 0, action) == 0 && action[0] == IgnoreHandler)
            SetHandler(SigInt, DefaultHandler);
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int GetAction(int signal, nint newAction, [Out] nint[] oldAction);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);
}
