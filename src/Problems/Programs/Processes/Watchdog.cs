using System.Text;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>
/// One small process, in its own session, that is told which programs run. However Dunlin ends, the pipe to it closes,
/// and it ends them as a timeout does, and removes their folders.
/// </summary>
internal static class Watchdog
{
    /// <summary>Marks programs in their environment, so that one is found even if Dunlin died between starting it and telling its id.</summary>
    public const string Mark = "DUNLIN_SCRATCH";

    // It reads what the programs print while they tidy up, or SIGPIPE would end them before they had done so.
    private const string Script = """
        trap '' HUP INT TERM
        exec >/dev/null 2>&1
        scratch=$1 tenths=$2 live=' '
        while read -r sign id; do
          case $sign$live in
            +*) live="$live$id " ;;
            -*" $id "*) live="${live%% $id *} ${live#* $id }" ;;
          esac
        done
        find_groups() {
          groups=' '
          [ -d /proc/1 ] || for id in $live; do kill -s 0 -- "-$id" && groups="$groups$id "; done
          [ "$live" = ' ' ] || for stat in /proc/[0-9]*/stat; do
            read -r line <"$stat" || continue
            set -- ${line##*) }
            case $1$groups in Z* | *" $3 "*) continue ;; esac
            case $live in *" $4 "*) groups="$groups$3 " ;; esac
          done
        }
        find_groups
        for id in $live; do for pipe in "/proc/$id/fd/1" "/proc/$id/fd/2"; do [ ! -p "$pipe" ] || { cat <&3 & } 3<"$pipe"; done; done
        for id in $groups; do kill -s TERM -- "-$id"; kill -s CONT -- "-$id"; done
        while [ "$groups" != ' ' ] && [ $((tenths -= 1)) -ge 0 ]; do sleep 0.1; find_groups; done
        for id in $live $groups; do kill -s KILL -- "-$id"; done
        for sweep in 1 2 3; do
          marked=$(grep -lzFx -- "DUNLIN_SCRATCH=$scratch" /proc/[0-9]*/environ)
          [ -n "$marked" ] || break
          for file in $marked; do id=${file#/proc/}; kill -s KILL "${id%/environ}"; done
        done
        rm -rf -- "$scratch" || { sleep 1; rm -rf -- "$scratch"; }
        """;

    private static readonly Lock Gate = new();
    private static readonly HashSet<int> Sessions = [];
    private static UnixChild? _process;

    /// <summary>Starts the watchdog, or another if someone has killed it.</summary>
    public static void Prepare()
    {
        lock (Gate)
        {
            if (_process is { Exited.IsCompleted: false })
                return;
            _process?.Dispose();
            _process = new(
                [
                    "/bin/sh",
                    "-c",
                    Script,
                    "dunlin-watchdog",
                    Scratch.Root,
                    Invariant($"{10 * Child.Grace.TotalSeconds}"),
                ],
                "/",
                new() { ["PATH"] = Environment.GetEnvironmentVariable("PATH") + ":/usr/bin:/bin" },
                isWatched: false
            );
            foreach (var id in Sessions)
                Tell('+', id);
        }
    }

    public static void Watch(int id)
    {
        lock (Gate)
        {
            Sessions.Add(id);
            Tell('+', id);
        }
    }

    public static void Forget(int id)
    {
        lock (Gate)
        {
            Sessions.Remove(id);
            Tell('-', id);
        }
    }

    private static void Tell(char sign, int id)
    {
        try
        {
            _process!.Input.Write(Encoding.ASCII.GetBytes(Invariant($"{sign} {id}\n")));
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // Its successor is told everything.
        }
    }
}
