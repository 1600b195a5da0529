# A small, quick and repeatable source of random numbers (xorshift*).

from fzn_tree.numeric cimport i32, u64

cdef struct Dice:
    u64 state  # never zero


cdef inline Dice seeded(u64 seed) noexcept:
    return Dice((seed + 1) * 0x9E3779B97F4A7C15ULL | 1)

cdef inline u64 roll(Dice* dice) noexcept:
    """32 random bits."""
    dice.state ^= dice.state >> 12
    dice.state ^= dice.state << 25
    dice.state ^= dice.state >> 27
    return (dice.state * 0x2545F4914F6CDD1DULL) >> 32

cdef inline i32 below(Dice* dice, u64 bound) noexcept:
    return (roll(dice) * bound) >> 32

cdef inline double fraction(Dice* dice) noexcept:
    """Strictly between 0 and 1."""
    return (roll(dice) + 0.5) / 4294967296.0

cdef inline bint percent(Dice* dice, i32 chance) noexcept:
    return below(dice, 100) < chance

cdef inline i32 small(Dice* dice, i32 bound) noexcept:
    """In 0..bound-1, and more often low than high."""
    cdef u64 bits = roll(dice)
    return ((bits & 0xFFFF) * (bits >> 16) * bound) >> 32
