// There is no arithmetic to share between lanes, so a uniform loop is faster than a table for each of them.
export void run(uniform int count, uniform const uint8 levels[], uniform int64 bins[]) {
    foreach (bin = 0 ... 256) {
        bins[bin] = 0;
    }
    for (uniform int i = 0; i < count; i++) {
        bins[levels[i]]++;
    }
}
