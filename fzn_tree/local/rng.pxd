# A small, quick and repeatable source of random numbers (xorshift*).

from fzn_tree.numeric cimport i32, u64

cdef struct Rng:
    u64 state  # never zero


cdef inline Rng seeded(u64 seed) noexcept:
    return Rng((seed + 1) * 0x9E3779B97F4A7C15ULL | 1)

cdef inline u64 random_bits(Rng* rng) noexcept:
    """32 random bits."""
    rng.state ^= rng.state >> 12
    rng.state ^= rng.state << 25
    rng.state ^= rng.state >> 27
    return (rng.state * 0x2545F4914F6CDD1DULL) >> 32

cdef inline i32 below(Rng* rng, u64 bound) noexcept:
    return (random_bits(rng) * bound) >> 32

cdef inline double fraction(Rng* rng) noexcept:
    """Strictly between 0 and 1."""
    return (random_bits(rng) + 0.5) / 4294967296.0

cdef inline bint percent(Rng* rng, i32 chance) noexcept:
    return below(rng, 100) < chance

cdef inline i32 small(Rng* rng, i32 bound) noexcept:
    """In 0..bound-1, and more often low than high."""
    cdef u64 bits = random_bits(rng)
    return ((bits & 0xFFFF) * (bits >> 16) * bound) >> 32
