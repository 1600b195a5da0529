# The few operating-system calls that Cython does not declare, or that differ between systems.

cdef extern from *:
    """
    #include <atomic>
    #include <initializer_list>
    #include <new>
    #include <signal.h>
    #ifdef __linux__
    #include <sys/prctl.h>
    #define FZN_RSS_PER_MEGABYTE 1024
    static inline void fzn_die_with_parent() { prctl(PR_SET_PDEATHSIG, SIGKILL); }
    #else
    #define FZN_RSS_PER_MEGABYTE 1048576
    static inline void fzn_die_with_parent() {}
    #endif

    static inline sigset_t fzn_stop_signals() {
        sigset_t signals;
        sigemptyset(&signals);
        for (int number : {SIGINT, SIGTERM, SIGALRM}) sigaddset(&signals, number);
        return signals;
    }
    static inline void fzn_block_signals() {
        sigset_t signals = fzn_stop_signals();
        sigprocmask(SIG_BLOCK, &signals, nullptr);
    }
    static inline void fzn_handle_signals(void (*handler)(int)) {
        struct sigaction action = {};
        action.sa_handler = handler;
        action.sa_mask = fzn_stop_signals();
        for (int number : {SIGINT, SIGTERM, SIGALRM}) sigaction(number, &action, nullptr);
    }
    typedef volatile sig_atomic_t fzn_flag;
    #define fzn_fence() std::atomic_signal_fence(std::memory_order_seq_cst)
    """
    ctypedef int Flag "fzn_flag"
    const int RSS_PER_MEGABYTE "FZN_RSS_PER_MEGABYTE"
    void die_with_parent "fzn_die_with_parent"() noexcept
    void block_signals "fzn_block_signals"() noexcept
    void fence "fzn_fence"() noexcept
    void handle_signals "fzn_handle_signals"(void (*handler)(int) noexcept) noexcept
    void set_new_handler "std::set_new_handler"(void (*handler)() noexcept) noexcept
