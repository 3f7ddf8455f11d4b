return new System.CommandLine.RootCommand("Particle swarm optimisation, on one machine or many.").Parse(args).Invoke();
