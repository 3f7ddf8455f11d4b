# Build the plug-in first: dotnet build examples/plugin -c Release
problem:
  assembly: bin/Release/net10.0/Spring.dll
  type: Springs.CoilSpring
  costly: false   # It takes nanoseconds, so journalling each evaluation is not worth it.
stop: {evaluations: 50000}
