# Hints for arrays that outgrow the processor's caches. They change no result.

from libcpp.vector cimport vector

cdef enum:
    CACHED_NODES = 50000  # a graph of up to this size stays in the caches, and needs no hint

cdef extern from *:
    """
    #include <cstdint>
    #include <vector>
    #include <sys/mman.h>

    // Without the empty asm, GCC drops the calls of a function that does nothing but prefetch.
    #define FZN_PREFETCH(place) do { __builtin_prefetch(place); __asm__ volatile(""); } while (0)

    template <class T> static void fzn_reserve_large(std::vector<T>& items, size_t count) {
        items.reserve(count);
    #ifdef MADV_HUGEPAGE
        const uintptr_t page = 2 << 20, start = (uintptr_t)items.data();
        const uintptr_t first = (start + page - 1) / page, end = (start + count * sizeof(T)) / page;
        if (first < end) madvise((void*)(first * page), (end - first) * page, MADV_HUGEPAGE);
    #endif
    }
    """
    # Start to load an address, which need not be valid.
    void prefetch "FZN_PREFETCH"(const void* place) noexcept nogil
    # Reserve, and ask for huge pages where they fit: those fault less, and are found faster.
    void reserve_large "fzn_reserve_large"[T](vector[T]& items, size_t count) except +
