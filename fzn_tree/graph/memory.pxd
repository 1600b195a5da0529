# A hint for arrays that outgrow the processor's caches. It changes no result.

cdef enum:
    CACHED_NODES = 50000  # a graph of up to this size stays in the caches, and needs no hint

cdef extern from *:
    """
    // Without the empty asm, GCC drops the calls of a function that does nothing but prefetch.
    #define FZN_PREFETCH(place) do { __builtin_prefetch(place); __asm__ volatile(""); } while (0)
    """
    # Start to load an address, which need not be valid.
    void prefetch "FZN_PREFETCH"(const void* place) noexcept nogil
