#include <lumisniff/internal/uart_window.h>

#include <lumisniff/line.h>

// An edge costs the square of its deviation, and the rest is weighed against that.
#define WORST_EDGE ((uint32_t)(UART_BIT / 2) * (UART_BIT / 2))
#define GLITCH_COST WORST_EDGE
#define BREAK_COST WORST_EDGE
#define FRAMING_COST (6 * WORST_EDGE)
#define ILLEGAL_RATE_COST (2 * WORST_EDGE)
#define TIE (WORST_EDGE / 32)
/// The most that an edge costs on average at the true rate, with four samples a bit.
#define FAIR_EDGE (WORST_EDGE / 12)

/// So many edges in their places are no accident.
#define ENOUGH_FOR_TOO_SLOW 6U

/// Without a sync byte, anything shorter is more likely a spike than a bit.
#define SHORTEST_SEARCHED_NS 200

uart_rate lumisniff_uart_rate(uart_rate sums) {
    const uint64_t least = sums.bits * (UINT64_C(1000000000) / LUMISNIFF_MAX_BAUD);
    const uint64_t most = sums.bits * (UINT64_C(1000000000) / LUMISNIFF_MIN_BAUD + 1);
    sums.span = sums.span < least ? least : sums.span > most ? most : sums.span;
    sums.scale = ((uint64_t)sums.bits * UART_BIT << 32) / uart_divisor(sums.span);
    return sums;
}

bool lumisniff_uart_sync(uart_window window, uart_rate *rate) {
    if (window.count < UART_SYNC_EDGES) {
        return false;
    }
    const uart_rate found =
        lumisniff_uart_rate(uart_add_run((uart_rate){0}, uart_span(window, 0, 9), 9));
    for (size_t i = 1; i < UART_SYNC_EDGES; i++) {
        const uint32_t place = uart_distance(&found, window, 0, i);
        if (uart_boundary(place) != i || uart_deviation(place) > UART_GLITCH) {
            return false;
        }
    }
    *rate = found;
    return true;
}

bool lumisniff_uart_reset(uart_window window, uart_rate *rate) {
    uart_rate found;
    if (window.count < UART_RESET_EDGES || !lumisniff_uart_sync(uart_skip(window, 2), &found) ||
        uart_distance(&found, window, 0, 1) < UART_BREAK) {
        return false;
    }
    *rate = found;
    return true;
}

/// Whether a falling edge belongs to the byte that begins the window: a spike is no stop bit.
static bool is_inside_byte(uart_window window, size_t fall, const uart_rate *rate) {
    return uart_distance(rate, window, 0, fall) < UART_NEXT_START ||
           (uart_distance(rate, window, fall - 1, fall) < UART_GLITCH &&
            uart_distance(rate, window, fall - 2, fall - 1) >= 8 * UART_BIT + UART_BIT / 2 &&
            uart_distance(rate, window, 0, fall) < UART_BREAK);
}

static uart_vote count_votes(uart_window window, const uart_rate *rate) {
    uint32_t low[10] = {0};
    size_t i = 0;
    for (; i < window.count && is_inside_byte(window, i, rate); i += 2) {
        const uint32_t fall = uart_distance(rate, window, 0, i);
        const uint32_t rise =
            i + 1 < window.count ? uart_distance(rate, window, 0, i + 1) : UINT32_MAX;
        for (uint32_t bit = fall / UART_BIT; bit < 10 && bit * UART_BIT < rise; bit++) {
            const uint32_t start = bit * UART_BIT;
            low[bit] +=
                (rise < start + UART_BIT ? rise : start + UART_BIT) - (fall > start ? fall : start);
        }
    }
    uart_vote vote = {.edges = i < window.count ? i : window.count,
                      .low_in_stop = low[9],
                      .dissent = UART_BIT - low[0] + low[9],
                      .is_false_start = low[0] < UART_BIT / 2};
    for (unsigned bit = 1; bit <= 8; bit++) {
        const bool is_high = low[bit] < UART_BIT / 2;
        vote.value = (uint8_t)(vote.value >> 1 | (is_high ? 0x80 : 0));
        vote.dissent += is_high ? low[bit] : UART_BIT - low[bit];
    }
    return vote;
}

uart_vote lumisniff_uart_vote(uart_window window, const uart_rate *rate) {
    uart_vote vote = count_votes(window, rate);
    // A short first pulse is a glitch before the start bit, or the start bit up to a glitch.
    if (window.count > 2 && uart_distance(rate, window, 0, 1) < UART_GLITCH &&
        uart_distance(rate, window, 0, 2) < UART_BIT &&
        count_votes(uart_skip(window, 2), rate).dissent < vote.dissent) {
        vote.is_false_start = true;
    }
    return vote;
}

/// Adds the byte that begins the window to `fit`, and returns how many edges it has.
static size_t fit_byte(uart_window window, const uart_rate *rate, uart_fit *fit) {
    if (uart_distance(rate, window, 0, 1) < UART_BIT / 2) {
        fit->cost += 2 * GLITCH_COST;
        return 2;
    }
    size_t count = 2;
    while (count + 1 < window.count && uart_distance(rate, window, 0, count) < UART_NEXT_START) {
        count += 2;
    }
    uint32_t boundary = 0;
    for (size_t i = 1; i < count; i++) {
        const uint32_t place = uart_distance(rate, window, 0, i);
        if (uart_boundary(place) > 9) {
            const bool is_break = uart_span(window, i - 1, i) >= UART_SHORTEST_BREAK_NS &&
                                  uart_distance(rate, window, i - 1, i) >= UART_BREAK;
            fit->cost += is_break ? BREAK_COST : FRAMING_COST;
            fit->framing_errors = (uint8_t)(fit->framing_errors + !is_break);
            return count;
        }
        fit->cost += uart_deviation(place) * uart_deviation(place);
        fit->cost += uart_boundary(place) == boundary ? GLITCH_COST : 0;
        boundary = uart_boundary(place);
    }
    fit->rate = uart_add_run(fit->rate, uart_span(window, 0, count - 1), boundary);
    fit->telling_bytes = (uint8_t)(fit->telling_bytes + (count > 2));
    const uint32_t next = count < window.count ? uart_distance(rate, window, 0, count) : 0;
    const bool is_followed = uart_boundary(next) == 10 && uart_deviation(next) <= UART_GLITCH;
    fit->clues = (uint8_t)(fit->clues + count - 2 + is_followed);
    return count;
}

uart_fit lumisniff_uart_fit(uart_window window, const uart_rate *rate) {
    uart_fit fit = {0};
    while (window.count >= 2) {
        window = uart_skip(window, fit_byte(window, rate, &fit));
    }
    fit.rate = fit.rate.bits > 0 ? lumisniff_uart_rate(fit.rate) : *rate;
    return fit;
}

/// The median length of the low pulses that could be bits; 0 if there are none.
static uint32_t typical_low(uart_window window) {
    const lumisniff_ns longest = 9 * (INT64_C(1000000000) / LUMISNIFF_MIN_BAUD + 1);
    uint32_t sorted[UART_WINDOW / 2] = {0};
    size_t count = 0;
    //@ loop unroll UART_WINDOW / 2 + 1;
    for (size_t i = 1; i < window.count; i += 2) {
        const lumisniff_ns low = uart_span(window, i - 1, i);
        if (low >= SHORTEST_SEARCHED_NS && low <= longest) {
            size_t place = count++;
            for (; place > 0 && sorted[place - 1] > low; place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = (uint32_t)low;
        }
    }
    return sorted[count > 0 ? (count - 1) / 2 : 0];
}

/// Whether all lows are alike and all highs too, as when one byte is sent at a steady pace.
static bool is_monotonous(uart_window window) {
    for (size_t i = 3; i < window.count; i++) {
        const lumisniff_ns first = uart_span(window, (i - 1) % 2, (i - 1) % 2 + 1);
        const lumisniff_ns pulse = uart_span(window, i - 1, i);
        if (pulse / 4 > first / 3 || first / 4 > pulse / 3) {
            return false;
        }
    }
    return true;
}

/// The fit of the rate that the bytes measure when they are first read with bits of `bit_ns`.
static uart_fit fit_near(uart_window window, uint32_t bit_ns) {
    const uart_rate guess = lumisniff_uart_rate((uart_rate){.span = bit_ns, .bits = 1});
    const uart_rate measured = lumisniff_uart_fit(window, &guess).rate;
    uart_fit fit = lumisniff_uart_fit(window, &measured);
    const uint64_t bit = fit.rate.span / uart_divisor(fit.rate.bits);
    const bool is_too_slow = bit > UART_LONGEST_BIT_NS * 11 / 10;
    const bool is_rival = is_too_slow && fit.telling_bytes > 0 && fit.framing_errors == 0 &&
                          fit.cost <= FAIR_EDGE * (uint32_t)window.count;
    if (is_rival && fit.clues >= ENOUGH_FOR_TOO_SLOW && !is_monotonous(window)) {
        return fit;
    }
    if (is_too_slow || bit < UART_SHORTEST_BIT_NS * 9 / 10) {
        fit.has_rival = is_rival;
        fit.cost += ILLEGAL_RATE_COST;
    }
    return fit;
}

/// What fits a rate can fit its multiples too, and even better if they happen to suit the sample
/// clock. If one of them is the true rate, the slower has edges in the middle of its bits.
static bool beats(const uart_fit *faster, const uart_fit *slower) {
    if (faster->rate.scale * 10 < slower->rate.scale * 19) {
        return faster->cost + TIE < slower->cost;
    }
    return faster->cost + faster->cost / 2 + 3 * WORST_EDGE / 4 < slower->cost;
}

uart_fit lumisniff_uart_search(uart_window window) {
    // The typical low is 1 to 9 bits, unless it is a break: then any legal rate will do.
    const uint32_t low = typical_low(window);
    uart_fit best = {.cost = UINT32_MAX};
    uint64_t rival_scale = UINT64_MAX / 2; // Of the slowest.
    for (uint32_t bit = low + low / 4; bit >= SHORTEST_SEARCHED_NS && bit >= low / 10;
         bit -= bit / 32) {
        const uart_fit fit = fit_near(window, bit);
        rival_scale = fit.has_rival && fit.rate.scale < rival_scale ? fit.rate.scale : rival_scale;
        best = beats(&fit, &best) ? fit : best;
    }
    const uart_fit legal = fit_near(window, UART_LONGEST_BIT_NS);
    best = legal.cost + TIE < best.cost ? legal : best;
    best.has_rival = best.rate.scale > rival_scale + rival_scale / 2;
    return best;
}
