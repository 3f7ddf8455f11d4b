using System.Buffers.Binary;
using System.Security.Cryptography;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>The names under which trials and outcomes are stored. Stores outlive releases, so they never change.</summary>
internal static class EvaluationKeys
{
    private const int KeyBytes = 16;

    /// <summary>What a study has in common with its edits. A folder holds one study, whatever it is called.</summary>
    public static string Lineage(string studyId, string name) => studyId == LocalRun.StudyId ? studyId : name;

    public static TrialName NameOf(Job job, Study study, Pairing pairing) =>
        new()
        {
            Study = job.Study,
            Generation = job.Generation,
            Key = job.Key,
            Trial = job.Trial,
            Island = job.Island,
            Lineage = Lineage(job.Study, study.Name),
            Simulator = pairing.Simulator?.Id ?? "",
            SharesOutcomes = pairing.Problem.UsesCache,
            Problem = pairing.ProblemName,
            Algorithm = pairing.AlgorithmName,
        };

    /// <summary>The trial's row. It is a hash, so that writing an evaluation needs no look-up first.</summary>
    public static long Id(this TrialName trial)
    {
        var identity = new TrialName
        {
            Study = trial.Study,
            Generation = trial.Generation,
            Key = trial.Key,
            Trial = trial.Trial,
            Island = trial.Island,
        };
        return BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(identity.ToByteArray()));
    }

    /// <summary>The key of an outcome: the simulator and the point, and with <c>cache: false</c> its place in its trial too.</summary>
    public static ByteString KeyOf(this TrialName trial, Evaluation evaluation)
    {
        var owner = new TrialName { Simulator = trial.Simulator };
        var question = new Evaluation { Point = evaluation.Point };
        if (!trial.SharesOutcomes || evaluation.HasVoidInRun)
        {
            owner.Lineage = trial.Lineage;
            owner.Key = trial.Key;
            owner.Trial = trial.Trial;
            owner.Island = trial.Island;
            question.Number = evaluation.Number;
        }

        if (evaluation.HasVoidInRun)
            question.VoidInRun = evaluation.VoidInRun;
        var hash = SHA256.HashData(new EvaluationRow { Trial = owner, Evaluation = question }.ToByteArray());
        return ByteString.CopyFrom(hash, 0, KeyBytes);
    }
}
