using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>
/// Copies what a cluster has stored of a study into an output folder, which is then as if the study had run there. What is
/// there already is left as it is, so a copy may be repeated, or broken off at any point.
/// </summary>
internal sealed class LocalCopy(FolderNode folder, Study study) : IAsyncDisposable
{
    /// <exception cref="StoreException">The folder cannot take a copy.</exception>
    public static async Task<LocalCopy> OpenAsync(string folder, Study study, bool fresh = false) =>
        new(await FolderNode.OpenAsync(folder, study, fresh, new() { Slots = 1 }), study);

    public Task CheckAsync() => folder.ExplainedAsync(cancel => folder.Client.StatusAsync(LocalRun.StudyId, cancel));

    /// <summary>Makes it this study's folder, so that it can be exported from now on.</summary>
    public Task BeginAsync(bool retriesFailures) =>
        folder.ExplainedAsync(cancel =>
            new Submitter(folder.Node.Services, study) { RetriesFailures = retriesFailures }.SubmitAsync(
                LocalRun.StudyId,
                cancel
            )
        );

    public Task AddAsync(StudyPage page) =>
        folder.ExplainedAsync(async cancel =>
        {
            if (page.Rows.Count > 0)
                await folder.Client.InStoreAsync(store =>
                    Blocking.Run(() => store.Evaluations.Copy(page.Rows, MakeLocal))
                );
            else
                await folder.Client.InheritAsync(
                    new()
                    {
                        Study = LocalRun.StudyId,
                        Trials = page.Trials,
                        Unfinished = page.Unfinished,
                    },
                    cancel
                );
            return page;
        });

    /// <summary>Ends the copy, and writes the result files from it.</summary>
    public async Task<StudyResults> CompleteAsync(StudyState state, string path)
    {
        var results = await folder.ExplainedAsync(async cancel =>
        {
            await folder.Client.SubmitAsync(LocalRun.StudyId, study, cancel);
            await folder.Client.SteerAsync(LocalRun.StudyId, state, cancel);
            return await folder.Client.ResultsAsync(LocalRun.StudyId, study, state, cancel);
        });
        ResultFiles.Write(results, path);
        return results;
    }

    public ValueTask DisposeAsync() => folder.DisposeAsync();

    private static void MakeLocal(TrialName trial)
    {
        trial.Study = LocalRun.StudyId;
        trial.Generation = 0;
        trial.Lineage = LocalRun.StudyId;
    }
}
