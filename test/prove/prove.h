/// What a harness is written with. Eva takes these functions by their contracts, and so follows
/// every value that they can give at once. Nothing here is ever linked.
#ifndef TEST_PROVE_PROVE_H
#define TEST_PROVE_PROVE_H

#include <lumicore/api.h>

#include <stdlib.h>

extern volatile int Frama_C_entropy_source;

/*@ requires low <= high;
    assigns \result \from low, high, Frama_C_entropy_source;
    ensures low <= \result <= high; */
int64_t any_in(int64_t low, int64_t high);

/*@ assigns \result \from Frama_C_entropy_source; */
uint64_t any_number(void);

/*@ requires \valid((char *)object + (0 .. size - 1));
    assigns ((char *)object)[0 .. size - 1] \from Frama_C_entropy_source;
    ensures \initialized((char *)object + (0 .. size - 1)); */
void scramble(void *object, size_t size);

/*@ requires low <= value <= high;
    assigns \nothing; */
void check_range(int64_t value, int64_t low, int64_t high);

/*@ requires pointer == wanted;
    assigns \nothing; */
void check_pointer(const void *pointer, const void *wanted);

/*@ requires size == 0 || \valid_read((char *)bytes + (0 .. size - 1));
    assigns \nothing; */
void check_readable(const void *bytes, size_t size);

/// Takes a result of which nothing is claimed but that it is initialised.
/*@ assigns \nothing; */
void use(uint64_t result);

#define ANY(type) ((type)any_number())
#define ANY_BOOL() (any_in(0, 1) != 0)

/// The size of the largest object.
#define LARGEST_OBJECT ((int64_t)(SIZE_MAX / 2))

/*@ requires \valid((char *)bytes + (0 .. size - 1));
    assigns \nothing; */
void check_writable(void *bytes, size_t size);

/// For a split into cases of which the `last` stands for all values from there to `most`.
static inline int64_t or_more(int64_t value, int64_t last, int64_t most) {
    return value < last ? value : any_in(last, most);
}

/// Any bytes in an object of exactly `size`, so that one step outside it is an alarm.
static inline void *any_block(size_t size) {
    void *block = malloc(size); // NOLINT(clang-analyzer-optin.portability.UnixAPI): 0 is meant.
    scramble(block, size);
    return block;
}

/// For a call that walks a whole array. Split on a `length` from 0 to ANY_LENGTH: below that the
/// array has exactly this length, and at it any length up to SLACK short of the largest object.
enum {
    ANY_LENGTH = 4,
    SLACK = 512
};

static inline void *any_bytes(int64_t length) {
    return any_block((size_t)(length < ANY_LENGTH ? length : LARGEST_OBJECT));
}

static inline size_t length_of(int64_t length) {
    return (size_t)or_more(length, ANY_LENGTH, LARGEST_OBJECT - SLACK);
}

/// An invariant is one function, used both ways so that the two cannot differ.
typedef enum direction {
    ENTER, ///< Puts the object in any state that the invariant allows.
    CHECK  ///< Raises an alarm unless its state is one of those.
} direction;

#define RANGE(way, member, low, high)                                                              \
    ((way) == ENTER ? (void)((member) = (__typeof__(member))any_in(low, high))                     \
                    : check_range((int64_t)(member), low, high))
#define FLAG(way, member) RANGE(way, member, 0, 1)
#define POINTER(way, member, wanted)                                                               \
    ((way) == ENTER ? (void)((member) = (wanted)) : check_pointer(member, wanted))
/// `wanted` or NULL.
#define OPTIONAL(way, member, wanted)                                                              \
    ((way) == ENTER ? (void)((member) = ANY_BOOL() ? (wanted) : NULL)                              \
                    : check_pointer((member) != NULL ? (member) : (wanted), wanted))

#endif
