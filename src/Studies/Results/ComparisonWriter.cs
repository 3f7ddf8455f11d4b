using System.Text.Json;

namespace Dunlin.Studies;

/// <summary>Writes a <see cref="Comparison"/> as the <c>statistics</c> of <c>result.json</c>, and as tables.</summary>
internal static class ComparisonWriter
{
    public static void WriteJson(Comparison comparison, Utf8JsonWriter json)
    {
        json.WriteStartObject("statistics");
        WriteObjects(json, "problems", comparison.Problems, problem =>
        {
            json.WriteString("problem", problem.Problem);
            WriteObjects(json, "ranks", problem.Standings, standing =>
            {
                json.WriteString("algorithm", standing.Algorithm);
                json.WriteNumber("rank", standing.Rank);
            });
            json.WriteString("compared", Scope(problem));
            WriteObjects(json, "comparisons", problem.Pairs, pair =>
            {
                json.WriteString("first", pair.First);
                json.WriteString("second", pair.Second);
                ResultDocument.WriteNumbers(json, PairComparison.Names, pair.Statistics);
            });
        });
        WriteObjects(json, "overall", comparison.Overall, overall =>
        {
            json.WriteString("algorithm", overall.Algorithm);
            ResultDocument.WriteNumbers(json, ["meanRank", "rank"], [overall.MeanRank, overall.Rank]);
        });
        json.WriteStartObject("friedman");
        ResultDocument.WriteNumbers(
            json,
            ["chiSquared", "freedom", "p"],
            [comparison.Friedman?.ChiSquared, comparison.Friedman?.Freedom, comparison.Friedman?.P]
        );
        json.WriteEndObject();
        json.WriteEndObject();
    }

    public static void WritePairs(Comparison comparison, Stream stream)
    {
        using var csv = new CsvRows(stream, ["problem", "first", "second", .. PairComparison.Names, "compared"]);
        foreach (var problem in comparison.Problems)
        {
            foreach (var pair in problem.Pairs)
                csv.Text(problem.Problem)
                    .Text(pair.First)
                    .Text(pair.Second)
                    .Numbers(pair.Statistics)
                    .Text(Scope(problem))
                    .EndRow();
        }
    }

    public static void WriteRanks(Comparison comparison, Stream stream)
    {
        using var csv = new CsvRows(stream, ["problem", "algorithm", "rank", "meanRank", "overallRank", "friedmanP"]);
        foreach (var problem in comparison.Problems)
        {
            foreach (var (standing, overall) in problem.Standings.Zip(comparison.Overall))
                csv.Text(problem.Problem)
                    .Text(standing.Algorithm)
                    .Numbers([standing.Rank, overall.MeanRank, overall.Rank, comparison.Friedman?.P])
                    .EndRow();
        }
    }

    public static void WriteObjects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static string Scope(ProblemComparison problem) => problem.IsAgainstBestOnly ? "with-best" : "all-pairs";
}
