namespace Dunlin.Problems;

/// <summary>A task as its file lists it, with the bytes of each file that it writes.</summary>
internal sealed record ListedTask(
    string Id,
    int Line,
    double Runtime,
    IReadOnlyCollection<string> Reads,
    IReadOnlyDictionary<string, double> Writes
);

internal sealed record ListedEdge(string Parent, string Child, int Line);

/// <summary>A task in an order in which it comes after its parents. Its level, from 0, is the longest chain of tasks before it.</summary>
internal sealed record WorkflowTask(
    string Id,
    double Runtime,
    int Level,
    int[] Parents,
    (int Child, double Bytes)[] Sends
);

internal static class TaskGraph
{
    private const int MostTasks = 100_000;

    public static WorkflowTask[] Read(StudyFile file)
    {
        var text = file.Text();
        var (tasks, edges) = text.TrimStart() switch
        {
            ['<', ..] => DaxReader.Read(file.Name, text),
            ['{', ..] => WfFormatReader.Read(file.Name, text),
            _ => throw new InputException(
                file.Name,
                1,
                "this is neither a DAX file (XML) nor WfFormat (JSON); give one of those"
            ),
        };
        if (tasks.Count is 0 or > MostTasks)
            throw new InputException(
                file.Name,
                1,
                FormattableString.Invariant(
                    $"a workflow needs from 1 to {MostTasks:N0} tasks, but this has {tasks.Count:N0}"
                )
            );
        Dictionary<string, int> indices = [];
        foreach (var task in tasks)
        {
            if (string.IsNullOrWhiteSpace(task.Id) || !indices.TryAdd(task.Id, indices.Count))
                throw new InputException(
                    file.Name,
                    task.Line,
                    $"the task id {UserText.Quote(task.Id)} is empty or used twice; give each task its own"
                );
        }

        int Index(string id, int line) =>
            indices.TryGetValue(id, out var index)
                ? index
                : throw new InputException(
                    file.Name,
                    line,
                    $"there is no task {UserText.Quote(id)}; add it, or remove this dependency"
                );
        return Order(
            file.Name,
            tasks,
            [.. edges.Select(edge => (Index(edge.Parent, edge.Line), Index(edge.Child, edge.Line))).Distinct()]
        );
    }

    // Always the first task of the file whose parents have all been taken.
    private static WorkflowTask[] Order(string file, List<ListedTask> tasks, List<(int Parent, int Child)> edges)
    {
        var (parents, children) = (
            edges.ToLookup(edge => edge.Child, edge => edge.Parent),
            edges.ToLookup(edge => edge.Parent, edge => edge.Child)
        );
        int[] waiting = [.. tasks.Select((_, task) => parents[task].Count())],
            places = new int[tasks.Count],
            levels = new int[tasks.Count];
        var (ready, order) = (
            new SortedSet<int>(Enumerable.Range(0, tasks.Count).Where(task => waiting[task] == 0)),
            new List<int>()
        );
        while (ready.Count > 0)
        {
            var task = ready.Min;
            ready.Remove(task);
            (places[task], levels[task]) = (
                order.Count,
                parents[task].Select(parent => levels[parent] + 1).DefaultIfEmpty().Max()
            );
            order.Add(task);
            ready.UnionWith([.. children[task].Where(child => --waiting[child] == 0)]);
        }

        if (order.Count < tasks.Count)
            throw Cycle(
                file,
                tasks,
                task => parents[task].First(parent => waiting[parent] > 0),
                Array.FindIndex(waiting, count => count > 0)
            );
        return
        [
            .. order.Select(task => new WorkflowTask(
                tasks[task].Id,
                tasks[task].Runtime,
                levels[task],
                [.. parents[task].Select(parent => places[parent])],
                [
                    .. children[task]
                        .Select(child =>
                            (places[child], tasks[child].Reads.Sum(read => tasks[task].Writes.GetValueOrDefault(read)))
                        ),
                ]
            )),
        ];
    }

    // Every task that is left waits for another that is left, so following them must come round.
    private static InputException Cycle(string file, List<ListedTask> tasks, Func<int, int> waitsFor, int task)
    {
        for (HashSet<int> seen = []; seen.Add(task); )
            task = waitsFor(task);
        List<int> cycle = [task];
        while (cycle.Count < 12 && (cycle.Count == 1 || cycle[^1] != task))
            cycle.Add(waitsFor(cycle[^1]));
        return new(
            file,
            tasks[task].Line,
            $"these tasks form a cycle: {string.Join(" waits for ", cycle.Select(each => UserText.Quote(tasks[each].Id)))}; remove one dependency"
        );
    }
}
