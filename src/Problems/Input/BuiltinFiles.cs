namespace Dunlin.Problems;

/// <summary>The data of built-in systems, which goes through the same readers as a user's.</summary>
internal static class BuiltinFiles
{
    public static StudyFile Read(string name)
    {
        using var reader = new BinaryReader(typeof(BuiltinFiles).Assembly.GetManifestResourceStream(name)!);
        return new(name, reader.ReadBytes((int)reader.BaseStream.Length));
    }
}
