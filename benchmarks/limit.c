/* The yard-sale trade and nothing else, as fast as we can make it in C. Benchmark only. */
#include <stdint.h>

enum { LANES = 32, BLOCK = 512 };

void trade(double *wealth, uint32_t agents, int64_t trades, double stake, const uint64_t *seed) {
    uint64_t a[LANES], b[LANES], c[LANES], counter = 1;
    uint32_t first[BLOCK], second[BLOCK];
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = seed[3 * lane];
        b[lane] = seed[3 * lane + 1];
        c[lane] = seed[3 * lane + 2];
    }
    for (int64_t left = trades; left > 0; left -= BLOCK) {
        for (int start = 0; start < BLOCK; start += LANES, counter++) {
            for (int lane = 0; lane < LANES; lane++) { /* SFC64, which the compiler vectorises. */
                uint64_t word = a[lane] + b[lane] + counter;
                a[lane] = b[lane] ^ (b[lane] >> 11);
                b[lane] = c[lane] + (c[lane] << 3);
                c[lane] = ((c[lane] << 24) | (c[lane] >> 40)) + word;
                first[start + lane] = ((word & 0xffffffff) * agents) >> 32;
                second[start + lane] = ((word >> 32) * agents) >> 32;
            }
        }
        int count = left < BLOCK ? left : BLOCK;
        for (int k = 0; k < count; k++) {
            uint32_t i = first[k], j = second[k];
            if (i == j) continue;
            double mine = wealth[i], theirs = wealth[j];
            double amount = stake * (mine < theirs ? mine : theirs);
            wealth[i] = mine + amount;
            wealth[j] = theirs - amount;
        }
    }
}
