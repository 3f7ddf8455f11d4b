// Runs one of pagmo's algorithms on a shifted and rotated function, and prints each trial's best value within the budget.
// Usage: pagmo_quality ALGORITHM FUNCTION DIMENSION BOUND EVALUATIONS TRIALS SHIFT_FILE ROTATION_FILE
// Or it serves the function to Dunlin as a stream program: pagmo_quality stream FUNCTION SHIFT_FILE ROTATION_FILE
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de1220.hpp>
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>

using numbers = std::vector<double>;

static std::string function;
static numbers shift, rotation;
static double bound, best;
static long left;

static double value(const numbers& x) {
  const std::size_t n = x.size();
  numbers z(n);
  for (std::size_t k = 0; k < n; ++k)
    for (std::size_t j = 0; j < n; ++j) z[j] += (x[k] - shift[k]) * rotation[k * n + j];
  auto sum = [&](auto term) {
    double total = 0;
    for (std::size_t j = 0; j < n; ++j) total += term(z[j], j);
    return total;
  };
  auto square = [](double v, std::size_t = 0) { return v * v; };
  auto wave = [](double v, std::size_t) { return std::cos(2 * M_PI * v); };
  double carried = function == "griewank" ? 1 : 0;
  if (function == "sphere") return sum(square);
  if (function == "step") return sum([&](double v, auto) { return square(std::floor(v + 0.5)); });
  if (function == "elliptic") return sum([&](double v, auto j) { return std::pow(1e6, j / (n - 1.0)) * v * v; });
  if (function == "schwefel-1.2") return sum([&](double v, auto) { return square(carried += v); });
  if (function == "rosenbrock") return sum([&](double v, auto j) { return j + 1 < n ? 100 * square(z[j + 1] + 1 - square(v + 1)) + v * v : 0; });
  if (function == "rastrigin") return sum(square) - 10 * sum(wave) + 10 * n;
  if (function == "ackley") return 20 + M_E - 20 * std::exp(-0.2 * std::sqrt(sum(square) / n)) - std::exp(sum(wave) / n);
  for (std::size_t j = 0; j < n; ++j)
    carried = function == "griewank" ? carried * std::cos(z[j] / std::sqrt(j + 1.0)) : std::max(carried, std::abs(z[j]));
  return function == "griewank" ? sum(square) / 4000 - carried + 1 : carried;
}

struct counted_problem {
  numbers fitness(const numbers& x) const {
    const double found = value(x);
    if (left-- > 0) best = std::min(best, found);
    return {found};
  }
  std::pair<numbers, numbers> get_bounds() const { return {numbers(shift.size(), -bound), numbers(shift.size(), bound)}; }
};

// The defaults, but for the tolerances, so that none stops before it has used its budget.
static pagmo::algorithm named(const std::string& name, unsigned generations, unsigned seed) {
  if (name == "pso") return pagmo::algorithm{pagmo::pso{generations, 0.7298, 2.05, 2.05, 0.5, 5, 2, 4, false, seed}};
  if (name == "sade") return pagmo::algorithm{pagmo::sade{generations, 2, 1, 0, 0, false, seed}};
  if (name == "de1220") return pagmo::algorithm{pagmo::de1220{generations, pagmo::de1220_statics<void>::allowed_variants, 1, 0, 0, false, seed}};
  return pagmo::algorithm{pagmo::cmaes{generations, -1, -1, -1, -1, 0.5, 1e-12, 1e-12, false, true, seed}};
}

static numbers read(const char* path) {
  std::ifstream file(path);
  return {std::istream_iterator<double>(file), {}};
}

// Replies to each line, such as {"x1":0.5,"x2":-3}, with the function's value.
static void serve() {
  std::ios::sync_with_stdio(false);
  numbers x(shift.size());
  for (std::string line; std::getline(std::cin, line);) {
    for (auto name = line.find("\"x"); name != std::string::npos; name = line.find("\"x", name + 1)) {
      const long number = std::atol(&line[name + 2]);
      const auto colon = line.find(':', name);
      x.at(number - 1) = std::atof(&line[colon + 1]);
    }
    std::printf("%.17g\n", value(x));
    std::fflush(stdout);
  }
}

int main(int argc, char** argv) {
  if (argc == 5 && std::string(argv[1]) == "stream") {
    function = argv[2];
    shift = read(argv[3]);
    rotation = read(argv[4]);
    serve();
    return 0;
  }
  if (argc != 9) return 2;
  function = argv[2];
  bound = std::stod(argv[4]);
  shift = read(argv[7]);
  rotation = read(argv[8]);
  const long evaluations = std::stol(argv[5]);
  const unsigned size = evaluations < 1000 * std::stol(argv[3]) ? 20 : 50;
  for (unsigned trial = 0; trial < std::stoul(argv[6]); ++trial) {
    // One that has converged starts again with what is left.
    best = HUGE_VAL, left = evaluations;
    for (unsigned seed = 1000 * trial; left > 0; ++seed) {
      pagmo::population population{counted_problem{}, size, seed};
      named(argv[1], std::max(0L, left) / size + 1, seed).evolve(population);
    }
    std::printf("%.17g\n", best);
  }
}
