/// Listens to a chain from any point on, and splits each transfer into one event a chip.
///
///     vsb_sniffer_feed(&sniffer, di, size);
///     vsb_sniffer_feed_returned(&sniffer, dout, size); // If DO is captured.
///     vsb_sniffer_latch(&sniffer, 0, false);
///     while (vsb_sniffer_take(&sniffer, &event)) handle(&event);
///
/// - Events come in the order of the wire. How the bytes are divided among calls changes nothing.
/// - What follows a read and has the length of its answer is never taken for commands.
/// - A bad transfer costs only itself. A latch without clocks is no transfer.
/// - If the chain's length is not given, the first transfers are held back until two agree on it.
///   If later ones outweigh those, it is revised, and an event with `former_length` says so.
#ifndef VSB_SNIFFER_H
#define VSB_SNIFFER_H

#include <vsb/event.h>

LUMI_BEGIN_API

/// The most transfers that are held back.
#define VSB_SNIFFER_HELD 8U

/// The bytes of memory for a chain of up to `longest` chips, with room for `held` transfers. One is
/// enough if the length is given; otherwise it makes the first sound transfer decide.
#define VSB_SNIFFER_MEMORY(longest, held)                                                          \
    ((size_t)(longest) * (1U + (held) * (VSB_MAX_FRAME + VSB_WORD_SIZE)))

typedef struct vsb_sniffer_config {
    uint8_t *memory; ///< Must outlive the sniffer.
    size_t memory_size;
    uint16_t length;      ///< Of the chain. 0 works it out.
    uint16_t longest;     ///< The longest that it may then be. 0 is VSB_MAX_CHAIN.
    const vsb_chip *chip; ///< NULL takes the commands of all chips, and all answers on DO.
    /// For a mixed chain, in place of `chip`: one for each place that the chain may have.
    const vsb_chip *const *chips;
    vsb_wiring wiring;
    /// Holds transfers back until two strays cannot have settled the length, and again while it is
    /// disputed. So strays are mostly blamed themselves, and not only by a revision.
    bool patient;
    /// VSB: the stream begins after SIOM=0. It holds until a write of FC1 or a Reset says
    /// otherwise.
    bool answers_on_di;
    bool results_in_high_half; ///< As in vsb_host_config.
} vsb_sniffer_config;

#define VSB_SNIFFER_TALLIES_ 4U

typedef struct vsb_sniffer {
    /// Error events by cause. The caller may read and reset them. They wrap.
    struct vsb_sniffer_errors {
        uint32_t length;
        uint32_t command;
        uint32_t ambiguous;
        uint32_t cut_short;
        uint32_t skipped; ///< No error and no event: transfers whose start was not captured.
    } errors;

    // Private.
    vsb_sniffer_config config_;
    struct vsb_sniffer_transfer {
        uint32_t size;
        uint16_t returned;
        uint16_t claim; // The chain's length, going by this transfer alone.
        uint8_t odd_clocks;
        bool maybe_cut;
        bool latched;
    } held_[VSB_SNIFFER_HELD]; // A ring; behind the ended ones is the one being fed.
    uint8_t slots_, first_, count_;
    bool released_;
    bool only_oldest_; // Is released.

    struct vsb_sniffer_tally {
        uint32_t votes;
        uint16_t length;
        bool seconded; // They are of more than one transfer.
    } tallies_[VSB_SNIFFER_TALLIES_];
    uint16_t asked_;        // The frames of the newest transfer, if it is a read.
    uint16_t split_length_; // By which the last transfer was split.
    bool infers_, firm_, guessed_;

    uint32_t transfer_;
    uint16_t left_;   // Chips still to report of the first held transfer.
    uint16_t offset_; // Where the next one's bytes begin.
    bool answering_;  // That transfer is an answer,
    bool paired_;     // and its read was seen.
    uint8_t expect_;
    bool on_di_, shut_down_; // Of chip 1.
} vsb_sniffer;

/// Fails with LUMI_ERROR_DEVICE if a length is above VSB_MAX_CHAIN, and with LUMI_ERROR_BUFFER if
/// the memory does not hold one transfer.
LUMI_MUST_USE lumi_status vsb_sniffer_init(vsb_sniffer *self, const vsb_sniffer_config *config);

// Each of the next five first drops the events that could have been taken and were not.

/// Bytes on DI. A transfer may be of any length: what does not fit is only counted.
void vsb_sniffer_feed(vsb_sniffer *self, const uint8_t *bytes, size_t size);

/// Bytes on DO during the same transfer.
void vsb_sniffer_feed_returned(vsb_sniffer *self, const uint8_t *bytes, size_t size);

/// Ends a transfer, `odd_clocks` (0 to 7) after its last whole byte. If `maybe_cut` says that its
/// start may have been missed, it is skipped unless it is sound.
void vsb_sniffer_latch(vsb_sniffer *self, unsigned odd_clocks, bool maybe_cut);

/// Reports a long pause on a live bus: the chain's length is settled with what has come.
void vsb_sniffer_quiet(vsb_sniffer *self);

/// Reports the end of the stream, which releases all that is held back.
void vsb_sniffer_end(vsb_sniffer *self);

/// Gives the next event; false if there is none until more is fed.
LUMI_MUST_USE bool vsb_sniffer_take(vsb_sniffer *self, vsb_event *event);

/// The length of the chain; 0 while unknown. One that was worked out may change.
unsigned vsb_sniffer_length(const vsb_sniffer *self);

LUMI_END_API

#endif
