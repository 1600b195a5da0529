# Hints for arrays that outgrow the processor's caches. They change no result.

from libcpp.vector cimport vector

cdef enum:
    CACHED_NODES = 50000  # a graph of up to this size stays in the caches, and needs no hint

cdef extern from *:
    """
    #include <algorithm>
    #include <cstdint>
    #include <vector>
    #include <sys/mman.h>

    // Without the empty asm, GCC drops the calls of a function that does nothing but prefetch.
    #define FZN_PREFETCH(place) do { __builtin_prefetch(place); __asm__ volatile(""); } while (0)

    #define FZN_PREFETCH_ONCE(place) \\
        do { __builtin_prefetch(place, 0, 0); __asm__ volatile(""); } while (0)

    template <class T> static void fzn_reserve_large(std::vector<T>& items, size_t count) {
        items.reserve(count);
    #ifdef MADV_HUGEPAGE
        const uintptr_t page = 2 << 20, start = (uintptr_t)items.data();
        const uintptr_t first = (start + page - 1) / page, end = (start + count * sizeof(T)) / page;
        if (first < end) madvise((void*)(first * page), (end - first) * page, MADV_HUGEPAGE);
    #endif
    }

    template <class T> static void fzn_reserve_ahead(std::vector<T>& items, double growth) {
        if (items.capacity() < std::min(growth, 2.0) * items.size())
            fzn_reserve_large(items, 1.125 * growth * items.size());
    }
    """
    # Start to load an address, which need not be valid.
    void prefetch "FZN_PREFETCH"(const void* place) noexcept nogil
    # The same for what is used once, and should not push other data out of the last cache.
    void prefetch_once "FZN_PREFETCH_ONCE"(const void* place) noexcept nogil
    # Reserve, and ask for huge pages where they fit: those fault less, and are found faster.
    void reserve_large "fzn_reserve_large"[T](vector[T]& items, size_t count) except +
    # Unless the items have room to double, reserve for a little more than `growth` times as many.
    void reserve_ahead "fzn_reserve_ahead"[T](vector[T]& items, double growth) except +
