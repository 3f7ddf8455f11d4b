namespace Dunlin.Messages;

/// <summary>A message for the coordinator of a study.</summary>
internal interface IForStudy
{
    string Study { get; }
}

/// <summary>A message for the swarm that runs a job.</summary>
internal interface IForSwarm
{
    Job Job { get; }
}

/// <summary>A message for the dispatcher of a simulator.</summary>
internal interface IForDispatcher
{
    string Dispatcher { get; }
}

/// <summary>A message for a stored file.</summary>
internal interface IForFile
{
    string Hash { get; }
}

/// <summary>A message for the cluster's list of studies.</summary>
internal interface IForRegistry;

internal sealed partial class Job
{
    /// <summary>Names the swarm by its first trial, so that it finds its checkpoint wherever it runs.</summary>
    public string SwarmId =>
        FormattableString.Invariant($"{Study}-{Generation}-{Key}-{Trial}-{Island}-{Attempt}")
        + (Retry > 0 ? FormattableString.Invariant($"-{Retry}") : "");
}

internal sealed partial class SwarmReport : IForStudy
{
    public string Study => Job.Study;
}

internal sealed partial class IslandOffer : IForStudy
{
    public string Study => Job.Study;
}

internal sealed partial class Migration : IForSwarm;

internal sealed partial class SubmitStudy : IForStudy;

internal sealed partial class SteerStudy : IForStudy;

internal sealed partial class GetStatus : IForStudy;

internal sealed partial class GetDefinition : IForStudy;

internal sealed partial class GetTrials : IForStudy;

internal sealed partial class GetFigures : IForStudy;

internal sealed partial class RunSwarm : IForSwarm;

internal sealed partial class HaltSwarm : IForSwarm;

internal sealed partial class DismissSwarm : IForSwarm;

internal sealed partial class PutChunk : IForFile;

internal sealed partial class GetChunk : IForFile;

internal sealed partial class ForgetStudy : IForStudy;

internal sealed partial class InheritTrials : IForStudy;

internal sealed partial class StudyStatus : IForRegistry;

internal sealed partial class ListStudy : IForRegistry;

internal sealed partial class GetStudies : IForRegistry;

internal sealed partial class WakeRegistry : IForRegistry;

internal sealed partial class GetUnfinished : IForStudy;

internal sealed partial class PostNotices : IForStudy;

internal sealed partial class EvaluationsReady : IForSwarm;

internal sealed partial class RequestEvaluations : IForDispatcher
{
    public string Dispatcher => Subscriber.Dispatcher;
}

internal sealed partial class TrialHeartbeat : IForDispatcher
{
    public string Dispatcher => Subscriber.Dispatcher;
}

internal sealed partial class Unsubscribe : IForDispatcher
{
    public string Dispatcher => Subscriber.Dispatcher;
}

internal sealed partial class LeasesHeld : IForDispatcher;

internal sealed partial class PullWork : IForDispatcher;

internal sealed partial class LeaseDone : IForDispatcher;

internal sealed partial class WithdrawLeases : IForDispatcher;

internal sealed partial class GetRunning : IForDispatcher;

internal sealed partial class PutFolderChunk : IForDispatcher;
