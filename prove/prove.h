/// What a harness is written with. Eva takes these functions by their contracts, and so follows
/// every value that they can give at once. Nothing here is ever linked.
#ifndef PROVE_PROVE_H
#define PROVE_PROVE_H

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

/// For a split into cases of which the `last` stands for all values from there to `most`.
static inline int64_t or_more(int64_t value, int64_t last, int64_t most) {
    return value < last ? value : any_in(last, most);
}

/// Any bytes in an object of exactly `size`, so that one step outside it is an alarm.
static inline void *any_block(size_t size) {
    void *block = malloc(size);
    scramble(block, size);
    return block;
}

/// For a call that walks a whole array. Split on a `length` from 0 to ANY_LENGTH: below that the
/// array has exactly this length, and at it any length that an object can have.
enum {
    ANY_LENGTH = 4
};

static inline void *any_array(int64_t length, size_t element) {
    return any_block(length < ANY_LENGTH ? (size_t)length * element : LARGEST_OBJECT);
}

static inline size_t length_of(int64_t length, size_t element) {
    return (size_t)or_more(length, ANY_LENGTH, LARGEST_OBJECT / (int64_t)element);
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

#endif
