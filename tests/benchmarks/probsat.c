/* The yardstick of flips.py: probSAT as one would write it in C, from Balint and Schöning's paper.
 *
 *   probsat FILE.cnf SECONDS SEED cached|counted
 *
 * `cached` keeps every variable's break count up to date, and finds a clause's critical variable
 * by XOR. `counted` counts the breaks when it needs them. Neither is the faster on every formula.
 * It starts afresh whenever it finds a model, and prints its flips, CPU seconds and models.
 * Clauses must have 3 to 7 distinct variables, the same number in each.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LONGEST = 7, FLIPS_PER_LOOK = 20000 };

static int n, m, k, false_count;
static int *literals; /* 2v + 1 for v and 2v for its negation, k to a clause */
static int *occurrence_starts, *occurrences, *false_clauses, *false_places, *breaks, *critical;
static uint8_t *values, *true_counts;
static double *weights;
static uint64_t random_state;

static inline uint64_t random_word(void) {
    random_state ^= random_state << 13;
    random_state ^= random_state >> 7;
    return random_state ^= random_state << 17;
}

static void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void read_formula(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file || fscanf(file, " p cnf %d %d", &n, &m) != 2) fail("The file must begin with p cnf.");
    literals = malloc(sizeof(int) * LONGEST * m);
    int size = 0, literal;
    while (size < LONGEST * m && fscanf(file, "%d", &literal) == 1)
        if (literal) literals[size++] = 2 * (abs(literal) - 1) + (literal > 0);
    fclose(file);
    k = size / m;
    if (k < 3 || k * m != size) fail("Clauses must have one length, from 3 to 7.");

    occurrence_starts = calloc(2 * n + 2, sizeof(int));
    occurrences = malloc(sizeof(int) * size);
    for (int i = 0; i < size; i++) occurrence_starts[literals[i] + 2]++;
    for (int i = 2; i < 2 * n + 2; i++) occurrence_starts[i] += occurrence_starts[i - 1];
    for (int i = 0; i < size; i++) occurrences[occurrence_starts[literals[i] + 1]++] = i / k;
}

static void allocate(void) {
    static const double cb[] = {0, 0, 0, 2.06, 2.85, 3.7, 5.1, 5.4};
    false_clauses = malloc(sizeof(int) * m);
    false_places = malloc(sizeof(int) * m);
    critical = malloc(sizeof(int) * m);
    true_counts = malloc(m);
    breaks = malloc(sizeof(int) * n);
    values = malloc(n);
    weights = malloc(sizeof(double) * (m + 1));
    for (int b = 0; b <= m; b++) weights[b] = k == 3 ? pow(0.9 + b, -cb[k]) : pow(cb[k], -b);
}

static void restart(void) {
    for (int v = 0; v < n; v++) values[v] = random_word() >> 63, breaks[v] = 0;
    false_count = 0;
    for (int c = 0; c < m; c++) {
        true_counts[c] = critical[c] = 0;
        for (int *l = literals + c * k; l < literals + (c + 1) * k; l++)
            if (values[*l >> 1] == (*l & 1)) true_counts[c]++, critical[c] ^= *l >> 1;
        if (true_counts[c] == 1) breaks[critical[c]]++;
        if (true_counts[c] == 0) false_clauses[false_places[c] = false_count++] = c;
    }
}

/* Inlined with `cached` as a constant, so that neither variant pays for the other. */
static inline __attribute__((always_inline)) int walk(const int cached) {
    /* Local copies, because a store to a byte could otherwise change any global. */
    const int *restrict starts = occurrence_starts, *restrict lists = occurrences;
    int *restrict falses = false_clauses, *restrict places = false_places;
    int *restrict cache = breaks, *restrict xors = critical;
    uint8_t *restrict counts = true_counts;
    const int length = k;
    int size = false_count, flips = 0;

    for (; flips < FLIPS_PER_LOOK && size; flips++) {
        const int *clause = literals + length * falses[(random_word() >> 32) * size >> 32];
        double totals[LONGEST], total = 0;
        for (int i = 0; i < length; i++) {
            int broken = 0, lost = clause[i] ^ 1;
            if (cached)
                broken = cache[lost >> 1];
            else
                for (int o = starts[lost], end = starts[lost + 1]; o < end; o++)
                    broken += counts[lists[o]] == 1;
            totals[i] = total += weights[broken];
        }
        double drawn = (int64_t)(random_word() >> 11) * 0x1p-53 * total;
        int chosen = 0;
        while (chosen < length - 1 && totals[chosen] <= drawn) chosen++;

        const int gained = clause[chosen], lost = gained ^ 1, v = gained >> 1;
        values[v] ^= 1;
        for (int o = starts[gained], end = starts[gained + 1]; o < end; o++) {
            int c = lists[o], before = counts[c]++;
            if (before == 0) {
                int last = falses[--size];
                falses[places[last] = places[c]] = last;
                if (cached) cache[v]++;
            } else if (cached && before == 1)
                cache[xors[c]]--;
            if (cached) xors[c] ^= v;
        }
        for (int o = starts[lost], end = starts[lost + 1]; o < end; o++) {
            int c = lists[o], after = --counts[c];
            if (cached) xors[c] ^= v;
            if (after == 0) {
                falses[places[c] = size++] = c;
                if (cached) cache[v]--;
            } else if (cached && after == 1)
                cache[xors[c]]++;
        }
    }
    false_count = size;
    return flips;
}

static void check_model(void) {
    for (int c = 0; c < m; c++) {
        int holds = 0;
        for (int i = c * k; i < (c + 1) * k; i++)
            holds |= values[literals[i] >> 1] == (literals[i] & 1);
        if (!holds) fail("The model is wrong.");
    }
}

int main(int argc, char **argv) {
    if (argc != 5) fail("Usage: probsat FILE.cnf SECONDS SEED cached|counted");
    read_formula(argv[1]);
    allocate();
    random_state = (strtoull(argv[3], NULL, 10) + 1) * 0x9E3779B97F4A7C15u;
    const int cached = strcmp(argv[4], "cached") == 0;
    const clock_t began = clock();
    long long flips = 0, models = 0;
    double seconds;
    restart();
    do {
        flips += cached ? walk(1) : walk(0);
        if (false_count == 0) check_model(), models++, restart();
        seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    } while (seconds < atof(argv[2]));
    printf("%lld %f %lld\n", flips, seconds, models);
    return 0;
}
