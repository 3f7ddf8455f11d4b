"""Problems that Dunlin's method was not tuned on. Do not read this file while you tune it.

The names give only the kind of problem and its number of variables, so that the tables give nothing else away.
"BBOB" is Hansen, Finck, Ros and Auger 2009, "Real-parameter black-box optimization benchmarking: noiseless functions".
"""
import itertools
import math
import random
from collections import deque
from collections.abc import Callable, Sequence

from .problem import Outcome, Point, Problem, Variable

Vector = Sequence[float]


def dot(left: Vector, right: Vector) -> float:
    return sum(a * b for a, b in zip(left, right))


def random_rotation(size: int, draw: random.Random) -> list[Vector]:
    """Gram-Schmidt on Gaussian rows."""
    rows: list[Vector] = []
    for _ in range(size):
        row = [draw.gauss(0, 1) for _ in range(size)]
        for earlier in rows:
            projection = dot(row, earlier)
            row = [a - projection * b for a, b in zip(row, earlier)]
        length = math.hypot(*row)
        rows.append([a / length for a in row])
    return rows


def numbered(variables: Sequence[Variable]) -> dict[str, Variable]:
    return {f"x{index}": variable for index, variable in enumerate(variables, 1)}


def rotated(name: str, function: Callable[[Vector], float], variables: Sequence[Variable]) -> Problem:
    """Moves a function's minimum of 0 from the origin to a random point off the centre, and rotates the function about it."""
    draw = random.Random(name)
    named = numbered(variables)
    rotation = random_rotation(len(named), draw)
    shares = {key: 0.5 + draw.choice([-1, 1]) * draw.uniform(0.1, 0.4) for key in named}
    shift = {key: float(named[key].from_unit(share)) for key, share in shares.items()}

    def evaluate(point: Point) -> Outcome:
        offset = [point[key] - centre for key, centre in shift.items()]
        return Outcome([function([dot(row, offset) for row in rotation])])

    return Problem(name, named, evaluate, optimum=0)


def different_powers(z: Vector) -> float:
    """BBOB's f14, without the square root, which makes it smooth."""
    return sum(math.pow(abs(each), 2 + 4 * index / (len(z) - 1)) for index, each in enumerate(z))


def oscillated(value: float) -> float:
    """BBOB's T_osz, which keeps a function from being an exact quadratic."""
    if value == 0:
        return 0
    logarithm = math.log(abs(value))
    c1, c2 = (10, 7.9) if value > 0 else (5.5, 3.1)
    ripple = math.sin(c1 * logarithm) + math.sin(c2 * logarithm)
    return value * math.exp(0.049 * ripple)


def discus(z: Vector) -> float:
    """BBOB's f11, with a condition number of 1e4."""
    squares = [oscillated(each) ** 2 for each in z]
    return 1e4 * squares[0] + sum(squares[1:])


def rastrigin(z: Vector) -> float:
    """Rastrigin 1974."""
    return sum(each**2 + 10 - 10 * math.cos(2 * math.pi * each) for each in z)


def sharp_ridge(z: Vector) -> float:
    """BBOB's f13, without its scaling of the axes."""
    return z[0] ** 2 + 100 * math.hypot(*z[1:])


def attractive_sector(z: Vector) -> float:
    """After BBOB's f6, with a milder asymmetry. Tusar, Brockhoff and Hansen 2019 make BBOB's variables discrete likewise."""
    return math.pow(sum((5 * each if each > 0 else each) ** 2 for each in z), 0.9)


def pid_controller(point: Point) -> Outcome:
    """The ITAE criterion (Graham and Lathrop 1953) of a step, for a plant of two lags with dead time and a saturating actuator."""
    interval = 0.1
    in_transit = deque([0.0] * 8)
    inner = 0.0
    output = 0.0
    slope = 0.0
    integral = 0.0
    itae = 0.0
    for tick in range(200):
        error = 1 - output
        integral += interval * error
        demand = point["kp"] * error + point["ki"] * integral - point["kd"] * slope
        in_transit.append(3 * math.tanh(demand / 3))
        inner += interval * (in_transit.popleft() - inner) / 2
        slope = inner - output
        output += interval * slope
        itae += tick * interval * abs(error) * interval
    return Outcome([itae])


def lennard_jones(point: Point) -> Outcome:
    """The energy of five atoms, less their six rigid motions. The minimum is in Wales and Doye 1997."""
    x = [point[f"x{index}"] for index in range(1, 10)]
    atoms = [[0, 0, 0], [x[0], 0, 0], [x[1], x[2], 0], x[3:6], x[6:9]]
    distances = (max(math.dist(a, b), 1e-3) for a, b in itertools.combinations(atoms, 2))
    return Outcome([sum(distance**-12 - 2 * distance**-6 for distance in distances)])


def switched_bowls(point: Point) -> Outcome:
    """Made for this benchmark, after the Func problems of Ru et al. 2020: each category moves, weights and lifts a bowl."""
    total = 0.0
    for index in range(1, 4):
        draw = random.Random(f"{index} {point[f'c{index}']}")
        first = point[f"x{index}"] - draw.uniform(-0.8, 0.8)
        second = point[f"x{index + 1}"] - draw.uniform(-0.8, 0.8)
        weight = draw.uniform(1, 4)
        lift = draw.uniform(0, 1)
        total += lift + math.log1p(weight * first**2 + second**2)
    return Outcome([total])


def training(point: Point) -> Outcome:
    """Made for this benchmark: log10 of a gradient method's late loss on a badly scaled quadratic, with frozen gradient noise.

    The methods are the heavy ball (Polyak 1964), Nesterov's (1983), and RMSProp (Tieleman and Hinton 2012) with momentum.
    """
    draw = random.Random(0)
    momentum = point["momentum"]
    loss = 0.0
    for curvature in (0.03, 0.2, 1, 6, 30):
        weight = 1.0
        velocity = 0.0
        mean_square = 0.0
        for step in range(60):
            ahead = momentum * velocity if point["method"] == "nesterov" else 0
            gradient = curvature * (weight + ahead) + draw.gauss(0, 0.003)
            if point["method"] == "rmsprop":
                mean_square = 0.9 * mean_square + 0.1 * gradient**2
                gradient /= math.sqrt(mean_square) + point["epsilon"]
            gradient = max(-point["clip"], min(point["clip"], gradient))
            rate = point["rate"] * min(1, (step + 1) / point["warmup"])
            velocity = momentum * velocity - rate * gradient
            weight += velocity
            if step >= 40:
                loss += curvature * weight**2
    return Outcome([math.log10(loss)])


def stepped_cantilever(point: Point) -> Outcome:
    """The volume of a beam of five segments, with limits on stress, shape and deflection (Thanedar and Vanderplaats 1995)."""
    load = 50_000
    length = 100
    modulus = 2e7
    volume = 0.0
    deflection = 0.0
    constraints = []
    for segment in range(1, 6):
        width = point[f"b{segment}"]
        height = point[f"h{segment}"]
        arm = (6 - segment) * length
        inertia = width * height**3 / 12
        stress = load * arm * height / (2 * inertia)
        volume += width * height * length
        deflection += load * (arm**3 - (arm - length) ** 3) / (3 * modulus * inertia)
        constraints.append(stress / 14_000 - 1)
        constraints.append(height / (20 * width) - 1)
    constraints.append(deflection / 2.7 - 1)
    return Outcome([volume], constraints)


def moved_zdt3(point: Point) -> Outcome:
    """ZDT3 (Zitzler, Deb and Thiele 2000), whose front is in five pieces, with its Pareto set moved off the bounds."""
    centres = {"x2": 0.71, "x3": 0.18, "x4": 0.86, "x5": 0.33, "x6": 0.64}
    g = 1 + 9 * sum(abs(point[key] - centre) for key, centre in centres.items()) / len(centres)
    first = point["x1"]
    h = 1 - math.sqrt(first / g) - first / g * math.sin(10 * math.pi * first)
    return Outcome([first, g * h])


def two_bar_truss(point: Point) -> Outcome:
    """Volume against stress, with a limit on the stress (Deb 2001, after Palli et al. 1999)."""
    height = point["height"]
    long_bar = math.hypot(4, height)
    short_bar = math.hypot(1, height)
    volume = point["area1"] * long_bar + point["area2"] * short_bar
    stress = max(20 * long_bar / point["area1"], 80 * short_bar / point["area2"]) / height
    return Outcome([volume, stress], [stress / 1e5 - 1])


BOX = Variable(-5, 5)
PID_GAINS = {"kp": Variable(0, 10), "ki": Variable(0, 5), "kd": Variable(0, 10)}
ATOM_POSITIONS = numbered([Variable(0, 2)] * 3 + [Variable(-1, 1.5)] * 6)
GRID = [Variable(-5, 5, is_integer=True)] * 3 + [Variable(-4, 4, step=0.5)] * 2 + [BOX] * 3
BOWLS = {
    **numbered([Variable(-1, 1)] * 4),
    "c1": Variable(choices=("a", "b", "c")),
    "c2": Variable(choices=("a", "b", "c", "d", "e")),
    "c3": Variable(choices=("a", "b", "c", "d")),
}
HYPERPARAMETERS = {
    "method": Variable(choices=("heavy-ball", "nesterov", "rmsprop")),
    "rate": Variable(1e-5, 10, is_log=True),
    "momentum": Variable(0, 0.98, step=0.02),
    "epsilon": Variable(1e-6, 10, is_log=True),
    "clip": Variable(0.01, 100, is_log=True),
    "warmup": Variable(1, 30, is_integer=True),
}
SECTIONS = {
    "b1": Variable(1, 5, is_integer=True),
    "h1": Variable(30, 65, is_integer=True),
    "b2": Variable(choices=(2.4, 2.6, 2.8, 3.1)),
    "h2": Variable(45, 60, step=5),
    "b3": Variable(choices=(2.4, 2.6, 2.8, 3.1)),
    "h3": Variable(45, 60, step=5),
    "b4": Variable(1, 5),
    "h4": Variable(30, 65),
    "b5": Variable(1, 5),
    "h5": Variable(30, 65),
}
BARS = {"area1": Variable(1e-5, 0.01), "area2": Variable(1e-5, 0.01), "height": Variable(1, 3)}

HELD_OUT = [
    rotated("smooth-15", different_powers, [BOX] * 15),
    rotated("ill-conditioned-8", discus, [BOX] * 8),
    rotated("rugged-4", rastrigin, [BOX] * 4),
    rotated("non-smooth-6", sharp_ridge, [BOX] * 6),
    # The optimum is the best value that SciPy's differential evolution found, in five long runs that agreed to 12 digits.
    Problem("model-3", PID_GAINS, pid_controller, optimum=2.60299984998),
    Problem("model-9", ATOM_POSITIONS, lennard_jones, optimum=-9.103852415708),
    rotated("mixed-integer-8", attractive_sector, GRID),
    Problem("mixed-categorical-7", BOWLS, switched_bowls),
    Problem("mixed-logarithmic-6", HYPERPARAMETERS, training),
    Problem("mixed-constrained-10", SECTIONS, stepped_cantilever),
    Problem("two-objectives-6", numbered([Variable(0, 1)] * 6), moved_zdt3, reference=(1.1, 3)),
    Problem("two-objectives-3", BARS, two_bar_truss, reference=(0.1, 1e5)),
]
