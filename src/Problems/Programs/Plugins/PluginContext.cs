using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A plug-in's own assemblies, loaded from bytes. They are unloaded once nothing uses the problem.</summary>
internal sealed class PluginContext : AssemblyLoadContext
{
    private static readonly Assembly Engine = typeof(Problem).Assembly;
    private readonly Dictionary<string, byte[]> _images = new(StringComparer.OrdinalIgnoreCase);

    public PluginContext(StudyValue assembly, IEnumerable<StudyValue> listed)
        : base(assembly.Text(), isCollectible: true)
    {
        var wanted = new Queue<string>();
        var name = Add(assembly.ReadFile(), assembly, wanted);
        foreach (var file in listed)
            Add(file.ReadFile(), file, wanted);
        var folder = assembly.Written[..(assembly.Written.AsSpan().LastIndexOfAny('/', '\\') + 1)];
        while (wanted.TryDequeue(out var reference))
        {
            if (
                !_images.ContainsKey(reference)
                && reference != Engine.GetName().Name
                && assembly.ReadCompanion($"{folder}{reference}.dll") is { } beside
            )
                Add(beside, assembly, wanted);
        }

        Plugin = LoadFromAssemblyName(new() { Name = name });
    }

    public Assembly Plugin { get; }

    // The engine is shared, or the plug-in's Problem would not be ours.
    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name == Engine.GetName().Name ? Engine
        : _images.TryGetValue(assemblyName.Name ?? "", out var image) ? LoadFromStream(new MemoryStream(image))
        : null;

    private string Add(StudyFile file, StudyValue place, Queue<string> wanted)
    {
        try
        {
            using var image = new PEReader(new MemoryStream(file.Bytes));
            var metadata = image.GetMetadataReader();
            var name = metadata.GetString(metadata.GetAssemblyDefinition().Name);
            if (_images.TryAdd(name, file.Bytes))
            {
                foreach (var reference in metadata.AssemblyReferences)
                    wanted.Enqueue(metadata.GetString(metadata.GetAssemblyReference(reference).Name));
            }

            return name;
        }
        catch (Exception error) when (error is BadImageFormatException or InvalidOperationException)
        {
            throw place.Mistake(
                $"{UserText.Quote(file.Name)} is not a .NET assembly; name a .dll that 'dotnet build' wrote, and embed any data in it"
            );
        }
    }
}
