using Dunlin.Engine;

Variable[] variables = [Variable.Continuous("x", -2, 2), Variable.Continuous("y", -2, 2)];
var best = Search.Minimize(p => 3 + Math.Abs(p[0] - 1) + Math.Abs(p[1] - p[0] / 2), variables);
Console.WriteLine(best); // 3 at (1, 0.5)

AskAndTell.Run();
Costly.Run(variables);
Constrained.Run();
OwnAlgorithms.Run();
