// The scenarios mostly wait for failure detectors, so more of them run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
