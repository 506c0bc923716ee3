/* Two lower bounds on the edit distance, each applied to many strings at once.
 *
 * Each has a portable form and an AVX2 form, and the caller picks one at run time. Both write the
 * places of the strings that survive to `found` and return how many there are.
 */
#include <stdint.h>
#include <stdlib.h>

#if defined(__GNUC__)
#define prefetch(address) __builtin_prefetch(address)
#else
#define prefetch(address) ((void)0)
#endif

#define BINS 32
#define BLOCK 256
#define BLOCK_WORDS (BLOCK / 64)
#define MISS_BITS 5
#define MOST_MISSES ((1 << MISS_BITS) - 1)

/* How often each symbol occurs, folded into 31 bins, and then the length. One edit changes two
 * of these by one at most. */
typedef struct { uint8_t bins[BINS]; } Tally;

/* One row of a pair index: which of 256 strings hold a pair. A row's blocks lie side by side. */
typedef struct { uint64_t words[BLOCK_WORDS]; } Block;

static int near_tallies_portable(const Tally *tallies, int count, const Tally *query, int edits,
                                 int *found) {
    int total = 0;
    for (int place = 0; place < count; place++) {
        int difference = 0;
        for (int bin = 0; bin < BINS; bin++)
            difference += abs(tallies[place].bins[bin] - query->bins[bin]);
        found[total] = place;
        total += difference <= 2 * edits;
    }
    return total;
}

static inline int count_bits(const Block *block) {
    int total = 0;
    for (int word = 0; word < BLOCK_WORDS; word++) {
        uint64_t bits = block->words[word];
        bits -= bits >> 1 & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
        total += ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
    }
    return total;
}

static inline int list_bits(uint64_t bits, int first, int *found) {
    int total = 0;
    for (; bits; bits &= bits - 1) {
#if defined(__GNUC__)
        int lowest = __builtin_ctzll(bits);
#else
        int lowest = 0;
        while (!(bits >> lowest & 1)) lowest++;
#endif
        found[total++] = first + lowest;
    }
    return total;
}

/* Misses are counted in binary, one word for each digit, from a start that overflows on the miss
 * that is one too many. */
static int sharing_pairs_portable(const Block *const *rows, int count, int blocks, int edits,
                                  int *found) {
    int total = 0;
    for (int word = 0; word < blocks * BLOCK_WORDS; word++) {
        uint64_t digits[MISS_BITS], overflowed = 0;
        for (int digit = 0; digit < MISS_BITS; digit++)
            digits[digit] = -(uint64_t)((MOST_MISSES - edits) >> digit & 1);
        for (int row = 0; row < count; row++) {
            uint64_t carry = ~rows[row][word / BLOCK_WORDS].words[word % BLOCK_WORDS];
            for (int digit = 0; digit < MISS_BITS; digit++) {
                uint64_t next = digits[digit] & carry;
                digits[digit] ^= carry;
                carry = next;
            }
            overflowed |= carry;
        }
        total += list_bits(~overflowed, 64 * word, found + total);
    }
    return total;
}

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2")))

static int has_vectors(void) { return __builtin_cpu_supports("avx2"); }

AVX2 static inline __m256i load(const void *from) {
    return _mm256_loadu_si256((const __m256i *)from);
}

AVX2 static int near_tallies_vector(const Tally *tallies, int count, const Tally *query, int edits,
                                    int *found) {
    const __m256i wanted = load(query);
    const __m128i limit = _mm_set1_epi16((short)(edits < 16000 ? 2 * edits + 1 : 32000));
    int total = 0, place = 0;
    for (; place + 4 <= count; place += 4) {
        /* Four strings' partial sums share each 64-bit lane, so one fold adds up all four. */
        __m256i sums = _mm256_setzero_si256();
        for (int lane = 3; lane >= 0; lane--)
            sums = _mm256_or_si256(_mm256_slli_epi64(sums, 16),
                                   _mm256_sad_epu8(load(tallies + place + lane), wanted));
        __m128i half = _mm_add_epi16(_mm256_castsi256_si128(sums),
                                     _mm256_extracti128_si256(sums, 1));
        __m128i near = _mm_cmpgt_epi16(limit, _mm_add_epi16(half, _mm_srli_si128(half, 8)));
        total += list_bits(_mm_movemask_epi8(_mm_packs_epi16(near, near)) & 15, place,
                           found + total);
    }
    int last = total + near_tallies_portable(tallies + place, count - place, query, edits,
                                             found + total);
    for (; total < last; total++) found[total] += place;
    return total;
}

AVX2 __attribute__((always_inline)) static inline int
count_misses(const Block *const *rows, int count, int blocks, int edits, int *found, int bits) {
    const __m256i ones = _mm256_set1_epi8(-1);
    __m256i start[MISS_BITS];
    int total = 0;
    for (int digit = 0; digit < bits; digit++)
        start[digit] = _mm256_set1_epi64x(-(int64_t)(~edits >> digit & 1));
    for (int block = 0; block < blocks; block++) {
        __m256i digits[MISS_BITS], overflowed = _mm256_setzero_si256();
#pragma GCC unroll 5
        for (int digit = 0; digit < bits; digit++) digits[digit] = start[digit];
        for (int row = 0; row < count; row++) {
            __m256i carry = _mm256_xor_si256(load(rows[row] + block), ones);
#pragma GCC unroll 5
            for (int digit = 0; digit < bits; digit++) {
                __m256i next = _mm256_and_si256(digits[digit], carry);
                digits[digit] = _mm256_xor_si256(digits[digit], carry);
                carry = next;
            }
            overflowed = _mm256_or_si256(overflowed, carry);
        }
        if (_mm256_testc_si256(overflowed, ones)) continue;
        uint64_t words[BLOCK_WORDS];
        _mm256_storeu_si256((__m256i *)words, overflowed);
        for (int word = 0; word < BLOCK_WORDS; word++)
            total += list_bits(~words[word], BLOCK * block + 64 * word, found + total);
    }
    return total;
}

AVX2 static int sharing_pairs_vector(const Block *const *rows, int count, int blocks, int edits,
                                     int *found) {
    return edits < 8 ? count_misses(rows, count, blocks, edits, found, 3)
                     : count_misses(rows, count, blocks, edits, found, MISS_BITS);
}
#else
static int has_vectors(void) { return 0; }
#define near_tallies_vector near_tallies_portable
#define sharing_pairs_vector sharing_pairs_portable
#endif
