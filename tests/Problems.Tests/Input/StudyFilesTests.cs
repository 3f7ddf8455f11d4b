using System.Text;

namespace Dunlin.Problems.Tests;

public sealed class StudyFilesTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Every_usual_encoding_gives_the_same_text(int codePage, bool isMarked)
    {
        var encoding = EncodingOf(codePage);
        Assert.Equal(
            "Süd: 5 €\nb\nc",
            UserText.Decode([.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Süd: 5 €\r\nb\rc")])
        );
    }

    [Fact]
    public void A_stray_legacy_byte_does_not_spoil_the_rest() =>
        Assert.Equal("Môbé 5°", UserText.Decode([.. "Môbé 5"u8, 0xB0]));

    [Theory]
    [InlineData(936, "a: 1 # 中文名称\nname: 中文名称", 2)]
    [InlineData(1251, "name: опыт\n", 1)]
    [InlineData(1252, "name: Größe, créée", 0)]
    [InlineData(65001, "name: 中文名称", 0)]
    public void Other_legacy_encodings_are_noticed(int codePage, string text, int line) =>
        Assert.Equal(line, UserText.LineInUnknownEncoding(EncodingOf(codePage).GetBytes(text)));

    [Fact]
    public void A_file_that_was_read_can_travel()
    {
        _folder.Write("data/units.csv", "text");
        var disk = StudyFiles.OnDisk(_folder.Path);
        Assert.Equal("text", Read(@"data\units.csv", disk).Text());
        Assert.Equal("text", Read(@"data\units.csv", StudyFiles.InMemory(disk.Used)).Text());
    }

    [Fact]
    public void A_study_that_has_travelled_cannot_read_the_disk() =>
        Assert.Contains(
            "did not come with the study",
            Refusal(_folder.Write("units.csv", "text"), StudyFiles.InMemory())
        );

    [Fact]
    public void A_missing_file_is_matched_with_its_neighbours()
    {
        _folder.Write("units.csv", "text");
        Assert.Equal(
            "study.yaml:1: there is no file 'unit.csv'; did you mean 'units.csv'?",
            Refusal("unit.csv", StudyFiles.OnDisk(_folder.Path))
        );
    }

    [Fact]
    public void Files_share_one_size_limit()
    {
        _folder.Write("small", "text");
        using (var large = File.Create(_folder["large"]))
            large.SetLength(StudyFiles.Limit - 3);
        var files = StudyFiles.OnDisk(_folder.Path);
        Read("small", files);
        Assert.Contains("256 MB", Refusal("large", files));
    }

    private static Encoding EncodingOf(int codePage) =>
        CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);

    private static StudyFile Read(string name, StudyFiles files) =>
        StudyValue.Parse($"file: {name}", files: files).Required("file").ReadFile();

    private static string Refusal(string name, StudyFiles files) =>
        Assert.Throws<InputException>(() => Read(name, files)).Message;
}
