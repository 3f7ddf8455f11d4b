using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Dunlin.Seed;

/// <summary>What <c>/openapi.json</c> cannot infer from the routes.</summary>
internal static class ApiDescription
{
    public const string Submit = "submitStudy";
    private const string Token = "token";

    public static RouteHandlerBuilder Described(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary).ProducesProblem(StatusCodes.Status503ServiceUnavailable);

    public static void AddTo(OpenApiOptions openApi, bool needsToken) =>
        openApi.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new()
                {
                    Title = "Dunlin",
                    Version = "1",
                    Description = "Submit, follow and steer studies. Every seed of a cluster gives the same answers.",
                };
                document.Paths[StudyRoutes.Path].Operations![HttpMethod.Post].RequestBody = SubmissionBody();
                if (needsToken)
                {
                    document.AddComponent<IOpenApiSecurityScheme>(
                        Token,
                        new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
                    );
                    document.Security = [new() { [new(Token, document)] = [] }];
                    document.Paths[ClusterRoutes.Health].Operations![HttpMethod.Get].Security = [];
                }

                return Task.CompletedTask;
            }
        );

    private static OpenApiRequestBody SubmissionBody()
    {
        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        var form = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Required = new HashSet<string> { Submission.StudyPart },
            Properties = new Dictionary<string, IOpenApiSchema>
            {
                [Submission.StudyPart] = file,
                [Submission.FilePart] = new OpenApiSchema
                {
                    Type = JsonSchemaType.Array,
                    Items = file,
                    Description = "Each under the file name that the study uses.",
                },
            },
        };
        return new()
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/yaml"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String } },
                ["application/json"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.Object } },
                [Submission.Form] = new() { Schema = form },
            },
        };
    }
}
