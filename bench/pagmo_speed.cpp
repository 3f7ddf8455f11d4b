// Prints how many evaluations pagmo's constricted, global-best swarm makes in a CPU second, with 50 particles of 30 variables.
// Usage: pagmo_speed FUNCTION
#include <ctime>
#include <iostream>
#include <map>
#include <string>

#include <pagmo/algorithms/pso_gen.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/ackley.hpp>
#include <pagmo/problems/griewank.hpp>
#include <pagmo/problems/rastrigin.hpp>
#include <pagmo/problems/rosenbrock.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::map<std::string, pagmo::problem> problems{{"ackley", pagmo::problem{pagmo::ackley{30}}},
                                                       {"griewank", pagmo::problem{pagmo::griewank{30}}},
                                                       {"rastrigin", pagmo::problem{pagmo::rastrigin{30}}},
                                                       {"rosenbrock", pagmo::problem{pagmo::rosenbrock{30}}}};
  const unsigned constricted = 5, global_best = 1;
  const std::clock_t start = std::clock();
  unsigned long long evaluations = 0;
  for (unsigned seed = 1; std::clock() - start < 3 * CLOCKS_PER_SEC; ++seed) {
    const pagmo::pso_gen swarm{1000, 0.7298, 2.05, 2.05, 0.5, constricted, global_best, 4, false, seed};
    evaluations += swarm.evolve(pagmo::population(problems.at(argv[1]), 50, seed)).get_problem().get_fevals();
  }
  std::cout << evaluations * double(CLOCKS_PER_SEC) / (std::clock() - start) << '\n';
}
