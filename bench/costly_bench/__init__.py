"""The parts of bench/costly.py. Only `peers` needs more than the standard library."""
