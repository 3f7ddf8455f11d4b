# From the top of the checkout: docker build --file deploy/Dockerfile --tag dunlin:local .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
RUN dotnet publish src/Cli --configuration Release --output /app -p:RestoreLockedMode=true

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# curl is for the seeds' health check. A new volume takes its owner from the folder that it covers.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends curl \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o "$APP_UID" -g "$APP_UID" /data /trust /trust/tls \
 && ln -s /app/dunlin /usr/local/bin/dunlin
COPY --from=build /app /app
ENV ASPNETCORE_HTTP_PORTS=
USER $APP_UID
WORKDIR /data
EXPOSE 7080 7081
CMD ["dunlin", "--help"]
